"""Our files, as the competitions' tools and our validator's command read them."""

import shutil
import sys

import yaml

from .case import EXAMPLES, FARREACH, ROOT, Case

LOCK = """
void abort(void);
void reach_error(void) { abort(); }
int __VERIFIER_nondet_int(void);
int on(void) {
  for (int turn = 0; turn < 3; turn++)
    if (__VERIFIER_nondet_int() != 1000 * turn - 7) return 0;
  return 1;
}
int main(void) {
  if (on()) reach_error();
}
"""


class Validators(Case):
    def setUp(self) -> None:
        super().setUp()
        (self.folder / "lock.c").write_text(LOCK)

    def test_testcov_confirms_the_test_suite(self) -> None:
        goal = EXAMPLES / "properties/coverage-error-call.prp"
        self.command(FARREACH, "lock.c", "--spec", goal, "--data-model=ILP32", status=10)
        suite = shutil.make_archive(
            str(self.folder / "suite"), "zip", self.folder / "output", "test-suite"
        )
        options = ["--no-isolation", "--no-runexec", "--no-plots", "-32", "--output=coverage"]
        printed = self.command("testcov", *options, "--goal", goal, "--test-suite", suite, "lock.c")
        self.assertIn("Result: TRUE", printed)

    def test_strings_in_a_witness_are_strings_to_yaml_1_1(self) -> None:
        self.command(FARREACH, "lock.c", status=10)
        [entry] = yaml.safe_load((self.folder / "output/witness.yml").read_text())
        self.assertIsInstance(entry["metadata"]["creation_time"], str)
        self.assertEqual(
            entry["content"][0]["segment"][0]["waypoint"]["location"]["function"], "on"
        )

    def test_our_validator_takes_a_list_of_tasks(self) -> None:
        rows = [
            ("language/external-result.c", "unreach-call", "false"),
            ("safety/phases.c", "unreach-call", "true"),
            ("recursion/doubles_wrongly.c", "unreach-call", "false"),
            ("termination/ring.c", "termination", "false"),
        ]
        programs = ROOT / "tests/programs"
        lines = [f"{programs / name}\t{prop}\tLP64\t{verdict}\n" for name, prop, verdict in rows]
        (self.folder / "tasks.tsv").write_text("".join(lines))
        command = [sys.executable, "-m", "tests.tools.validator", "tasks.tsv"]
        counts = self.command(*command, "--timeout=120", "--cpu-limit=60").splitlines()
        self.assertEqual(
            [line.strip() for line in counts],
            [
                "1 false, confirmed: the run goes through the cycle a million times",
                "2 false, confirmed: the run violates the property at the target",
                "1 true, confirmed: the claims are a proof",
            ],
        )
