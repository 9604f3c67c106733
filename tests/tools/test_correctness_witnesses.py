"""Our correctness witnesses are proofs, to a validator that knows only the format."""

import yaml

from .case import EXAMPLES, FARREACH, Case
from .validator import validate

TERMINATION = f"--spec={EXAMPLES}/properties/termination.prp"
NO_OVERFLOW = f"--spec={EXAMPLES}/properties/no-overflow.prp"
PRELUDE = """
void abort(void);
void reach_error(void) { abort(); }
int __VERIFIER_nondet_int(void);
unsigned __VERIFIER_nondet_uint(void);
int between(int low, int high) {
  int value = __VERIFIER_nondet_int();
  if (value < low || value > high) abort();
  return value;
}
"""
DOUBLING = """int main(void) {
  int n = between(0, 1000), i = 0, sum = 0;
  while (i < n) { i++; sum += 2; }
  if (sum != 2 * n) reach_error();
}"""
COUNTDOWN = "int main(void) { int x = between(0, 1000); while (x > 0) x--; }"
NEST = """int main(void) {
  for (int i = between(0, 1000); i > 0; i--)
    for (int j = 0; j < i; j++) {}
}"""

# For each way to a proof of safety, an engine that takes it and a program.
SAFE = {
    "counters": (
        "acceleration",
        """int main(void) {
          int n = between(0, 100000000), x = 0, left = n;
          while (x < n) { x += 3; left--; }
          for (int j = 0; j < n / 3; j++) if (left-- <= 0) reach_error();
          if (x % 3) reach_error();
        }""",
    ),
    "a counter times a variable": (
        "acceleration",
        """int main(void) {
          int stride = between(1, 6), at = 0;
          while (at < 5000000 * stride) at += stride;
          if (at != 5000000 * stride) reach_error();
        }""",
    ),
    "an unrolling that a table ends": (
        "unrolling",
        """int main(void) {
          int table[] = {4, 9, 2, 7, 0, 3}, at = 0;
          while (table[at]) at++;
          if (at != 4) reach_error();
        }""",
    ),
    "a counter that wraps": (
        "acceleration",
        """int main(void) {
          unsigned x = 4000000001u;
          for (int i = 0; i < 2000000000; i++) x += 6;
          if (x % 2 == 0) reach_error();
        }""",
    ),
    "an unrolling": (
        "unrolling",
        """int main(void) {
          int n = between(0, 6), power = 1;
          for (int i = 0; i < n; i++) power *= 3;
          if (power == 80 || power > 729) reach_error();
        }""",
    ),
    "an exhaustion with few states": (
        "exhaustion",
        """int main(void) {
          int x = between(1, 6), steps = 0;
          while (x != 1) { x = x % 2 ? 3 * x + 1 : x / 2; steps++; }
          if (steps > 8) reach_error();
        }""",
    ),
    "an exhaustion with many states": ("exhaustion", DOUBLING),
    "an exhaustion whose states nest choices": (
        "exhaustion",
        """int main(void) {
          int rate = between(0, 30), credit = 0, sent = 0;
          for (int tick = 0; tick < 30; tick++)
            if (credit + rate >= 30) credit += rate - 30, sent++; else credit += rate;
          if (credit >= 30 || sent > 30) reach_error();
        }""",
    ),
    "a do loop": (
        "invariants",
        """int main(void) {
          int n = between(1, 1000000), i = 0, sum = 0;
          do { i++; sum += 2; } while (i < n);
          if (sum != 2 * n) reach_error();
        }""",
    ),
    "a loop with a label": (
        "invariants",
        DOUBLING.replace("while", "if (n > 500) goto start; i++, sum += 2, n++; start: while"),
    ),
    "a do loop without braces": (
        "invariants",
        """int main(void) {
          int x = between(1, 1000);
          do x -= 2; while (x > 0);
          if (x < -1) reach_error();
        }""",
    ),
    "an equality that fits its type only within ranges": (
        "invariants",
        """int main(void) {
          long long n = between(0, 1000), sum = 0;
          for (long long i = 0; i < n; sum += ++i)
            if (2 * sum != i * i + i) reach_error();
        }""",
    ),
    "a parameter that stands for the caller's variable": (
        "invariants",
        """void fill(int size) {
          int i = 0;
          while (i < size) i++;
          if (i != size) reach_error();
        }
        int main(void) { int n = __VERIFIER_nondet_int(); if (n > 0) fill(n); }""",
    ),
    "a copy of the loop that never turns": (
        "invariants",
        """int count(int enabled, int x) {
          while (enabled && x < 1000000) x += 2;
          return x;
        }
        int main(void) { int high = count(1, 0); if (high + count(0, -7) == 0) reach_error(); }""",
    ),
}
TERMINATING = {
    "a nest": ("termination", NEST),
    "a nest with counters": ("acceleration", NEST),
    "a proof with counters, and a loop that forgets the outer one's variable": (
        "acceleration",
        """int main(void) {
          for (int width = between(0, 100000); width > 2;) {
            int rest = width - 3;
            while (rest > 2) rest -= 3;
            width = rest + 1;
          }
        }""",
    ),
    "a member": (
        "termination",
        """struct { int left, done; } job;
        int main(void) { for (job.left = between(0, 1000); job.left > 0; job.left--) {} }""",
    ),
    "several pieces": (
        "termination",
        "int main(void) { int x = between(-99, 99); while (x != 0) x += x > 0 ? -1 : 1; }",
    ),
    "a do loop": (
        "termination",
        "int main(void) { int x = between(0, 99); do { x--; } while (x > 0); }",
    ),
    "two copies": (
        "termination",
        """void drain(int step, int x) { while (x > 0) x -= step; }
        int main(void) { drain(1, between(0, 99)); drain(2, between(0, 99)); }""",
    ),
    "a loop that no run comes to": (
        "termination",
        "void spin(void) { for (;;) {} }\n" + COUNTDOWN,
    ),
}


class Correctness(Case):
    def prove(self, program: str, *options: str) -> None:
        self.program, self.witness = self.folder / "a.c", self.folder / "output/witness.yml"
        self.program.write_text(PRELUDE + program)
        self.command(FARREACH, "a.c", *options)

    def assert_judged(self, status: str, reason: str = "") -> None:
        outcome = validate(self.program, self.witness, FARREACH, seconds=60)
        self.assertEqual(outcome.status, status, f"{outcome}\n{self.witness.read_text()}")
        self.assertIn(reason, outcome.reason)

    def claims(self, kind: str) -> list[str]:
        [entry] = yaml.safe_load(self.witness.read_text())
        items = [item["invariant"] for item in entry["content"] if "invariant" in item]
        return [item["value"] for item in items if item["type"] == kind]

    def assert_claim(self, kind: str, value: str, status: str, reason: str = "") -> None:
        """Judges the witness with this value for its last claim of this kind."""
        [entry] = yaml.safe_load(self.witness.read_text())
        items = [item["invariant"] for item in entry["content"]]
        [item for item in items if item["type"] == kind][-1]["value"] = value
        self.witness.write_text(yaml.safe_dump([entry]))
        with self.subTest(value):
            self.assert_judged(status, reason)

    def test_the_validator_refuses_wrong_invariants(self) -> None:
        kind, proof = "loop_invariant", "0 <= i && i <= n && sum == 2 * i"
        self.prove(DOUBLING)
        self.assert_claim(kind, proof, "confirmed")
        self.assert_claim(kind, f"{proof} && i < 2", "rejected", "is false")
        self.assert_claim(kind, f"{proof} && i != 999", "too weak")
        self.assert_claim(kind, "sum == 2 * i", "too weak")
        self.assert_claim(kind, f"{proof} && (n + 2147483647) % 2 < 2", "rejected", "undefined")
        self.assert_claim(kind, f"{proof} && value >= 0", "invalid", "does not compile")

    def test_the_validator_refuses_wrong_transition_invariants(self) -> None:
        kind = "loop_transition_invariant"
        self.prove(COUNTDOWN, TERMINATION)
        self.assert_claim(kind, r"x < \at(x, AnyPrev)", "confirmed")
        self.assert_claim(kind, r"x == \at(x, AnyPrev) - 1", "rejected", "is false")
        self.assert_claim(kind, r"x <= \at(x, AnyPrev)", "too weak")
        self.assert_claim(kind, r"x < \at(x + 0, AnyPrev)", "invalid", "misuse")
        self.prove(NEST, TERMINATION)
        self.assert_claim(kind, r"j > \at(j, AnyPrev)", "rejected", "is false")

    def test_safety_witnesses_are_proofs(self) -> None:
        for name, (engine, program) in SAFE.items():
            with self.subTest(name):
                self.prove(program, f"--engine={engine}", "--data-model=ILP32")
                # Nothing is known of the copy that never turns, so only the truth is asked for.
                self.assert_judged("too weak" if "never turns" in name else "confirmed")

    def test_an_overflow_witness_is_a_proof(self) -> None:
        self.prove(DOUBLING, NO_OVERFLOW)
        self.assert_judged("confirmed")

    def test_termination_witnesses_are_proofs(self) -> None:
        for name, (engine, program) in TERMINATING.items():
            with self.subTest(name):
                self.prove(program, f"--engine={engine}", TERMINATION)
                self.assert_judged("confirmed")

    def test_pointers_rank_a_loop(self) -> None:
        program = """int main(void) {
          char text[40], *word, *letter;
          for (int i = 0; i < 40; i++) text[i] = between(0, 9) * (i < 39);
          for (word = text; *word; word++)
            for (letter = word; *letter; letter++) {}
        }"""
        self.prove(program, TERMINATION)
        *_, outer, inner = self.claims("loop_transition_invariant")
        self.assertEqual(outer, r"word > \at(word, AnyPrev)")
        self.assertIn(r"letter > \at(letter, AnyPrev)", inner)
        self.assert_judged("undecided", "a loop that writes")

    def test_a_recursion_is_ranked_only_if_no_call_follows_a_return(self) -> None:
        program = """int down(int n) {{
          if (n <= 0) return 0;
          return {};
        }}
        int main(void) {{ return down(between(0, 12)); }}"""
        for value, count in [("down(n - 1) + 1", 1), ("down(n - 1) + down(n - 2)", 0)]:
            self.prove(program.format(value), "--engine=summaries", TERMINATION)
            self.assertEqual(len(self.claims("location_transition_invariant")), count)
            self.assert_judged("undecided", "recursion")
