"""Rewrites a program so that it tells the monitor of each visit of a waypoint's place."""

import json
import re
from collections.abc import Iterator

from clang.cindex import Cursor, CursorKind, TypeKind

from ..outcome import Undecided
from ..program import ERROR_FUNCTIONS, Program, end, start
from .segments import OPERATORS, Segment, Waypoint

EQUATION = re.compile(r"(\w+) *== *(-?\d+)[uUlL]*(?: *- *(\d+))?")
BINARY = (CursorKind.BINARY_OPERATOR, CursorKind.COMPOUND_ASSIGNMENT_OPERATOR)
UNARY = re.compile(rb"[-+].*|[^*].*(\+\+|--)", re.DOTALL)
SIGNED = (TypeKind.INT, TypeKind.LONG, TypeKind.LONGLONG)
# The rows that `monitor.c` reads.
ACTIONS = {"avoid": "a", "follow": "f", "cycle": "c"}
TARGET, HINT = "t", "h"


def row(role: str, probe: int, operator: str = "==", constant: int | float = 0) -> str:
    number = constant.hex() if isinstance(constant, float) else constant
    return f"{role} {probe} {OPERATORS.index(operator)} {number}\n"


class Probes:
    """A probe is a place that reports a number at each visit: a result, or a truth value."""

    def __init__(self, program: Program, segments: list[Segment], is_overflow: bool) -> None:
        self.program = program
        self.is_overflow = is_overflow
        self.numbers: dict[tuple[str, int], int] = {}
        # The probes at each statement, by their formulas.
        self.assumptions: dict[int, dict[str, int]] = {}
        # Around which text to put what. A later wrapper of the same text goes outside.
        self.wrappers: list[tuple[int, int, str, str]] = []
        # The functions to define.
        self.inputs = set(filter(program.is_missing, program.undefined))
        self.table = "".join(r for segment in segments for p in segment for r in self.rows(p))
        for offset, formulas in self.assumptions.items():
            self.wrap_statement(offset, formulas)
        if not is_overflow and segments[-1][-1].type == "target":
            self.watch_other_errors()

    def rows(self, point: Waypoint) -> Iterator[str]:
        program, role = self.program, ACTIONS[point.action]
        if point.type == "function_return":
            call = program.calls[program.find(point, program.calls, "the `)` of a call")]
            yield row(role, self.call_probe(call), *point.comparison())
        elif point.type == "assumption":
            offset = program.find(point, program.statements, "a statement")
            probe, _ = self.number(point.constraint, offset)
            self.assumptions.setdefault(offset, {})[point.constraint] = probe
            if point.action != "avoid":
                yield from self.hints(point.constraint, program.previous.get(offset))
            yield row(role, probe, "==", 1)
        elif point.type == "branching" and point.constraint in ("true", "false"):
            offset = program.find(point, program.conditions, "`if`, `while` or `do`")
            probe, is_new = self.number("branching", offset)
            if is_new:
                self.wrap(program.conditions[offset], f"monitor_branch({probe}, !!(", "))")
            yield row(role, probe, "==", int(point.constraint == "true"))
        elif point.type == "target":
            self.mark_target(point)
            yield row(TARGET, 0)
        else:
            raise Undecided(f"{point}: this validator does not know such a waypoint")

    def number(self, purpose: str, offset: int) -> tuple[int, bool]:
        """A probe's number, which is not 0, and whether the probe is new."""
        is_new = (purpose, offset) not in self.numbers
        return self.numbers.setdefault((purpose, offset), len(self.numbers) + 1), is_new

    def wrap(self, node: Cursor, before: str, after: str) -> None:
        self.wrappers.append((start(node), end(node), before, after))

    def call_probe(self, call: Cursor) -> int:
        probe, is_new = self.number("call", end(call))
        if is_new:
            is_input = call.spelling in self.program.undefined
            self.inputs |= {call.spelling} if is_input else set()
            before = f"({{ __auto_type monitor_result = (monitor_caller = {probe * is_input}, "
            self.wrap(
                call, before, f"); monitor_visit({probe}, monitor_result); monitor_result; }})"
            )
        return probe

    def hints(self, formula: str, before: Cursor | None) -> Iterator[str]:
        """`x == 5` says which input to try in an `x = f();` or an `int x;` just before it."""
        equations = filter(None, (EQUATION.fullmatch(part.strip()) for part in formula.split("&&")))
        for name, value, less in (equation.groups("0") for equation in equations):
            if before is not None and (probe := self.input_of(name, before)):
                yield row(HINT, probe, "==", int(value) - int(less))

    def input_of(self, variable: str, statement: Cursor) -> int | None:
        parts = list(statement.get_children())
        if statement.kind == CursorKind.BINARY_OPERATOR and parts[0].spelling == variable:
            call = self.program.calls.get(end(statement) - 1)
            return None if call is None else self.call_probe(call)
        for part in parts if statement.kind == CursorKind.DECL_STMT else []:
            if part.spelling == variable and self.program.text[: end(part)].endswith(
                variable.encode()
            ):
                probe, is_new = self.number("declaration", end(part))
                if is_new:
                    self.wrap(part, "", f" = (monitor_caller = {probe}, monitor_input())")
                return probe
        return None

    def wrap_statement(self, offset: int, formulas: dict[str, int]) -> None:
        """One visit passes at most one segment, so at most one of the formulas may end one."""
        visits = " || ".join(
            f"(monitor_awaits({probe}) && monitor_visit({probe}, !!({formula})))"
            for formula, probe in formulas.items()
        )
        # Without braces, this keeps the statement under the `if` or the loop that controls it.
        code = f"{visits}; " if offset in self.program.previous else f"if (({visits}) && 0); else "
        self.wrappers.append((offset, len(self.program.text), code, ""))

    def mark_target(self, point: Waypoint) -> None:
        program = self.program
        if self.is_overflow:
            offset = program.find(point, program.full_expressions, "a full expression")
            # The sanitiser tells the monitor in which file an overflow is.
            before, after = '\n#line 1 "target"\n', self.line_marker()
            self.keep_operations(program.full_expressions[offset])
            self.wrap(program.full_expressions[offset], before, after)
        else:
            offset = program.find(point, program.error_calls, "a call of the error function")
            before = "".join(f"\n#define {f}(...) monitor_violation(1)\n" for f in ERROR_FUNCTIONS)
            after = "".join(f"\n#undef {function}\n" for function in ERROR_FUNCTIONS)
            self.wrap(program.error_calls[offset], before, after)

    def keep_operations(self, node: Cursor) -> None:
        """Hides constants and results from gcc, whose sanitiser does not see an operation that it
        has worked out (`2147483647 + 1`), rewritten (`if (x - 1)`) or found unused."""
        parts = list(node.get_children())
        for part in parts:
            self.keep_operations(part)
        # What a macro expands to fails each of these tests.
        text = self.program.text[start(node) : end(node)]
        is_number = node.kind == CursorKind.INTEGER_LITERAL and text[:1].isdigit() and text != b"0"
        is_binary = node.kind in BINARY and end(parts[0]) <= start(parts[1])
        is_unary = node.kind == CursorKind.UNARY_OPERATOR and UNARY.fullmatch(text)
        if (is_number or is_binary or is_unary) and node.type.get_canonical().kind in SIGNED:
            use = '__asm__ volatile("" : : "g"(monitor_value))'
            self.wrap(node, "({ __auto_type monitor_value = (", f"); {use}; monitor_value; }})")

    def watch_other_errors(self) -> None:
        if body := self.program.bodies.get("reach_error"):
            self.wrap(body, "{ monitor_violation(0); ", "}")

    def line_marker(self) -> str:
        return f"\n#line 1 {json.dumps(self.program.unit.spelling, ensure_ascii=False)}\n"

    def source(self) -> bytes:
        insertions = []
        for order, (first, last, before, after) in enumerate(self.wrappers):
            # At one offset, what ends goes first, from the inside out, and then what begins.
            insertions += [(first, 1, -last, -order, before), (last, 0, -first, order, after)]
        pieces, done = [self.line_marker().encode()], 0
        for offset, *_, code in sorted(insertions):
            pieces += [self.program.text[done:offset], code.encode()]
            done = offset
        return b"".join([*pieces, self.program.text[done:]])

    def stubs(self, is_reachability: bool) -> str:
        """The functions that the program lacks."""

        def stub(name: str) -> str:
            result = self.program.result_type(name)
            if name == "__VERIFIER_assume":
                return f"void {name}(int holds) {{ if (!holds) __builtin_exit(0); }}\n"
            if name in ERROR_FUNCTIONS and is_reachability:
                return f"void {name}() {{ monitor_violation(0); }}\n"
            bodies = {"void": "", "void *": "return monitor_pointer();"}
            return f"{result} {name}() {{ {bodies.get(result, 'return monitor_input();')} }}\n"

        return "".join(map(stub, sorted(self.inputs)))
