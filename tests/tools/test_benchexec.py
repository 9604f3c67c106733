"""The tool-info module, the archive and the benchmark definitions, under the real BenchExec."""

import os
from unittest import mock
from xml.etree import ElementTree

from benchexec.tools.template import BaseTool2
from benchexec.util import ProcessExitCode

from scripts.benchmarks import tasks
from svcomp.farreach import Tool

from .case import EXAMPLES, FARREACH, ROOT, Case

EXAMPLE_COUNT = len(list(EXAMPLES.glob("*.yml")))


def all_right(count: int) -> str:
    return rf"correct: +{count}\n(.*\n){{2}} +incorrect: +0\n(.*\n){{2}} +unknown: +0\n"


def outcome(line: str, status: int, *arguments: str) -> str:
    code, output = ProcessExitCode.create(value=status), BaseTool2.RunOutput([line + "\n"])
    return Tool().determine_result(BaseTool2.Run(["farreach", *arguments], code, output, None))


class ToolInfo(Case):
    def test_every_outcome_is_mapped(self) -> None:
        for line, status, expected in [
            ("Verdict: true", 0, "true"),
            ("Verdict: false(unreach-call)", 10, "false(unreach-call)"),
            ("Verdict: false(no-overflow)", 10, "false(no-overflow)"),
            ("Verdict: false(unreach-label)", 10, "false(unreach-call)"),
            ("Verdict: false(valid-deref)", 10, "false(valid-deref)"),
            ("Verdict: false(valid-free)", 10, "false(valid-free)"),
            ("Verdict: false(valid-memtrack)", 10, "false(valid-memtrack)"),
            ("Verdict: false(valid-memcleanup)", 10, "false(valid-memcleanup)"),
            ("Verdict: false(def-behavior)", 10, "false(def-behavior)"),
            ("Verdict: false(termination)", 10, "false(termination)"),
            ("Verdict: unknown (time limit)", 20, "TIMEOUT"),
            ("Verdict: unknown (memory limit)", 20, "OUT OF MEMORY"),
            ("Verdict: unknown (unsupported: threads on line 3)", 20, "unknown"),
            ("error: a.c:1:1: cause", 2, "ERROR (invalid input)"),
            ("Verdict: true", 101, "ERROR"),
            ("", 0, "ERROR"),
        ]:
            self.assertEqual(outcome(line, status), expected)
        cover = "--spec=coverage-error-call.prp"
        self.assertEqual(outcome("Verdict: false(unreach-call)", 10, cover), "done")

    def test_the_task_and_the_limits_are_passed_on(self) -> None:
        options = {"language": "C", "data_model": "ILP32"}
        task = BaseTool2.Task.with_files(["a.c"], property_file="p.prp", options=options)
        limits = BaseTool2.ResourceLimits(cputime=900, cputime_hard=960, memory=15 * 10**9)
        self.assertEqual(
            " ".join(Tool().cmdline("farreach", ["--stats"], task, limits)),
            "farreach --spec=p.prp --data-model=ILP32 --cpu-limit=900 --timeout=900"
            " --memory=15000 --stats -- a.c",
        )


class Benchmarks(Case):
    def test_the_script_scores_the_examples_with_the_unpacked_archive(self) -> None:
        self.command(ROOT / "scripts/archive", "farreach.zip")
        self.command("unzip", "-q", "farreach.zip")
        unpacked = self.folder / "farreach/bin/farreach"
        self.assertIn(str(self.folder / "farreach"), self.command("ldd", unpacked))
        printed = self.command("farreach/smoketest.sh")
        self.assertEqual(printed.count("Certificate: valid"), EXAMPLE_COUNT)
        with mock.patch.dict(os.environ, FARREACH=str(unpacked)):
            printed = self.command(ROOT / "scripts/benchexec", EXAMPLES)
        self.assertRegex(printed, all_right(len(tasks.find([EXAMPLES], tasks.PROPERTIES))))
        self.assertIn("watchdog", (self.folder / "results/table.table.html").read_text())

    def test_the_small_definition_scores_the_examples(self) -> None:
        definition, tool = ROOT / "benchmark-defs/examples.xml", FARREACH.parent
        printed = self.command("benchexec", definition, "--no-container", "--tool-directory", tool)
        self.assertRegex(printed, all_right(EXAMPLE_COUNT))

    def test_the_competition_definition_has_each_property(self) -> None:
        benchmark = ElementTree.parse(ROOT / "benchmark-defs/farreach.xml")
        files = {os.path.basename(file.text or "") for file in benchmark.iter("propertyfile")}
        names = "unreach-call valid-memsafety valid-memcleanup no-overflow termination"
        self.assertEqual(files, {f"{name}.prp" for name in names.split()})

    def test_the_competition_definition_has_each_category_once(self) -> None:
        benchmark = ElementTree.parse(ROOT / "benchmark-defs/farreach.xml")
        counts = {}
        for run in benchmark.iter("rundefinition"):
            name = run.attrib["name"].removeprefix("SV-COMP26_")
            categories = [group.attrib["name"] for group in run.iter("tasks")]
            counts[name] = len({it for it in categories if it.startswith(f"C.{name}.")})
            self.assertEqual(counts[name], len(categories))
        self.assertEqual(list(counts.values()), [14, 5, 1, 2, 4])
