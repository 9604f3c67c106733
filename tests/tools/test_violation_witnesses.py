"""Our violation witnesses match a run of the gcc build, and wrong ones do not."""

from typing import Any

import yaml

from .case import EXAMPLES, FARREACH, Case
from .validator import Outcome, validate

PRELUDE = (
    "void abort(void); void reach_error(void) { abort(); } int __VERIFIER_nondet_int(void); "
    "unsigned long long __VERIFIER_nondet_ulonglong(void); double __VERIFIER_nondet_double(void);"
)
Segment = list[dict[str, Any]]

LOCK = """
void require(int holds) { if (!holds) reach_error(); }
int main(void) {
  int key;
  key = __VERIFIER_nondet_int();
  for (int turn = 0; turn < 2; turn++)
    if (__VERIFIER_nondet_int() != 10 * turn - 7) return 0;
  if (key == 3 && key == 4) reach_error();
  require(key != 5);
}
"""
TWO_SUMS = """
int next(int n) { return n + 1; }
int main(void) {
  int x = __VERIFIER_nondet_int(), half = x / 2 + 1;
  return next(x) - half > 0;
}
"""
SECOND_CALL = """
void f(unsigned n) {
  while (n != 0)
    n -= 2;
}
int main(void) { f(4); f(3); }
"""


class Replay(Case):
    """A program's first line is line 2."""

    def find(self, program: str, prop: str = "unreach-call", model: str = "LP64") -> None:
        self.source, self.witness = self.folder / "a.c", self.folder / "output/witness.yml"
        self.source.write_text(PRELUDE + program)
        spec = EXAMPLES / f"properties/{prop}.prp"
        self.command(FARREACH, "a.c", "--spec", spec, "--data-model", model, status=10)

    def replay(self) -> Outcome:
        return validate(self.source, self.witness, FARREACH, seconds=60)

    def assert_confirmed(
        self, program: str, prop: str = "unreach-call", model: str = "LP64"
    ) -> None:
        with self.subTest(program):
            self.find(program, prop, model)
            outcome = self.replay()
            self.assertEqual(outcome.status, "confirmed", f"{outcome}\n{self.witness.read_text()}")

    def assert_judged(self, segments: list[Segment], status: str, reason: str) -> None:
        [entry] = yaml.safe_load(self.witness.read_text())
        entry["content"] = [{"segment": [{"waypoint": w} for w in points]} for points in segments]
        self.witness.write_text(yaml.safe_dump([entry]))
        outcome = self.replay()
        self.assertEqual(outcome.status, status, outcome)
        self.assertIn(reason, outcome.reason)


def point(kind: str, line: int, column: int, value: str = "", action: str = "follow") -> Segment:
    location = {"file_name": "a.c", "line": line, "column": column}
    formats = {"assumption": "c_expression", "function_return": "acsl_expression"}
    constraint = {"value": value} | ({"format": formats[kind]} if kind in formats else {})
    fields = {"type": kind, "action": action, "location": location}
    return [fields | ({"constraint": constraint} if value else {})]


class WrongWitnesses(Replay):
    def test_a_wrong_value_order_or_place_of_an_input(self) -> None:
        self.find(LOCK)
        key, target = point("assumption", 6, 3, "key == 5"), point("target", 2, 39)
        first, second = (point("function_return", 7, 31, f"\\result == {n}") for n in (-7, 3))
        self.assert_judged([key, first, second, target], "confirmed", "at the target")
        self.assert_judged([key, second, first, target], "rejected", "ends in segment 3")
        wrong = point("assumption", 6, 3, "key == 6")
        self.assert_judged([wrong, first, second, target], "rejected", "ends in segment 4")
        false = point("assumption", 6, 3, "key == 5 && key < 0")
        self.assert_judged([false, first, second, target], "rejected", "segment 1 does not hold")
        self.assert_judged([key, first, second, second, target], "rejected", "before the last")
        beside = point("function_return", 7, 30, "\\result == 3")
        self.assert_judged([key, first, beside, target], "invalid", "the `)` of a call")
        inside = point("assumption", 6, 24, "key == 5")
        self.assert_judged([inside, first, second, target], "invalid", "a statement")
        avoided = point("branching", 8, 3, "false", "avoid")
        self.assert_judged([key, first, second, avoided + target], "rejected", "segment 4 avoids")
        self.assert_judged([key, first, target], "undecided", "leaves open")

    def test_a_wrong_target_or_structure(self) -> None:
        self.find(LOCK)
        stem = [point("assumption", 6, 3, "key == 5")]
        stem += [point("function_return", 7, 31, f"\\result == {n}") for n in (-7, 3)]
        self.assert_judged([*stem, point("target", 8, 29)], "rejected", "not at the target")
        self.assert_judged([*stem, point("target", 9, 3)], "invalid", "the error function")
        self.assert_judged([*stem, point("target", 99, 1)], "invalid", "no such line")
        self.assert_judged(stem, "invalid", "then the target")
        entered = [point("function_enter", 9, 19), point("target", 2, 39)]
        self.assert_judged(stem + entered, "invalid", "CPAchecker")
        self.source.write_text(PRELUDE + LOCK + "\n")
        self.assert_judged(stem, "invalid", "another program")

    def test_a_wrong_place_of_an_overflow(self) -> None:
        self.find(TWO_SUMS, "no-overflow")
        most = point("function_return", 4, 33, "\\result == 2147483647")
        self.assert_judged([most, point("target", 2, 26)], "confirmed", "at the target")
        self.assert_judged([most, point("target", 2, 19)], "invalid", "a full expression")
        self.assert_judged([most, point("target", 4, 43)], "rejected", "not at the target")
        self.assert_judged([most, point("target", 5, 10)], "rejected", "not at the target")
        less = point("function_return", 4, 33, "\\result == 2147483646")
        self.assert_judged([less, point("target", 2, 26)], "rejected", "ends in segment 2")

    def test_a_cycle_whose_loop_first_ends_normally(self) -> None:
        self.find(SECOND_CALL, "termination")
        cycle = point("branching", 3, 3, "true", "cycle")
        self.assert_judged([cycle], "rejected", "segment 1 does not hold")
        stem = [point("branching", 3, 3, taken) for taken in ("true", "true", "false")]
        self.assert_judged([*stem, cycle], "confirmed", "a million times")
        self.assert_judged([*stem, point("target", 4, 5)], "invalid", "then the cycle")

    def test_a_cycle_on_a_run_that_ends(self) -> None:
        program = "\nint main(void) {\nint n = __VERIFIER_nondet_int();\nwhile (n) n -= n > 0;\n}"
        self.find(program, "termination")
        stem = point("function_return", 3, 31, "\\result == 1000")
        self.assert_judged([stem, point("assumption", 4, 11, "1", "cycle")], "rejected", "ends")


class OurWitnesses(Replay):
    def test_reachability(self) -> None:
        self.assert_confirmed(LOCK, model="ILP32")
        for body in [
            "int x, y = 1, z; if (x == 77 && z == -x * y) reach_error();",
            "int x;\n#line 7\n{ if (x == 77) goto bad; } return 0; bad: reach_error();",
            "int x; for (; x = __VERIFIER_nondet_int(); x++) if (x == 9) reach_error();",
            "unsigned long long x; x = __VERIFIER_nondet_ulonglong(); if (!~x) reach_error();",
            "double x = __VERIFIER_nondet_double(); if (x > 1 && x == x / 2) reach_error();",
            "int cells[8]; if (cells[3] != 0) reach_error();",
            """int turns = 0; while (__VERIFIER_nondet_int() == 3) turns++;
               if (turns == 2500) reach_error();""",
            """for (int i = 0; i < 1000000; i++) if (__VERIFIER_nondet_int() != 3) return 0;
               if (/* é */ __VERIFIER_nondet_int() == 7) reach_error();""",
        ]:
            self.assert_confirmed(f"\nint main(void) {{ {body} }}")

    def test_overflow(self) -> None:
        self.assert_confirmed(TWO_SUMS, "no-overflow", "ILP32")
        for body in [
            "long sum = 2147483647 + 1; return sum;",
            "if (__VERIFIER_nondet_int() - 256) return 1;",
            "int x = __VERIFIER_nondet_int(); do x /= 1;\nwhile (-x == 5 && --x);",
            "int ticks = 0; while (__VERIFIER_nondet_int() == 4) ticks += 1000;",
        ]:
            self.assert_confirmed(f"\nint main(void) {{ {body} }}", "no-overflow")

    def test_non_termination(self) -> None:
        for program in [
            SECOND_CALL,
            """int main(void) { for (unsigned i = 4; i > 0; i--) {
                 unsigned n = i; while (n != 0) n -= 2; } }""",
            """int main(void) { unsigned start = 4;
                 again: for (unsigned n = start; n != 0; n -= 2); start--; goto again; }""",
            "int main(void) { int x = __VERIFIER_nondet_int(); do {} while (x == 6); }",
            """int main(void) { unsigned hash = 1;
                 for (int i = 0; i < 100000; i++) hash = hash * 31 + 7;
                 while (hash | 1) hash ^= hash >> 3; }""",
            "int main(void) { int x; while (x == 6); }",
            "int main(void) { while (__VERIFIER_nondet_int() == 1 && __VERIFIER_nondet_int()); }",
            """int odd(int n);
               int even(int n) { return n == 0 || odd(n == 5 ? 6 : n - 1); }
               int odd(int n) { return n != 0 && even(n - 1); }
               int main(void) { even(2); return even(5); }""",
            "void f(void) { if (__VERIFIER_nondet_int() == 8) f(); } int main(void) { f(); }",
        ]:
            self.assert_confirmed("\n" + program, "termination")
