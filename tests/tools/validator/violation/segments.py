"""The segments of a violation witness, in the structure that formats 2.0 and 2.1 demand."""

import re
from dataclasses import dataclass
from typing import Any

from ..outcome import Invalid
from ..witness import Location, Witness, well_formed

OPERATORS = ("==", "!=", "<=", ">=", "<", ">")
COMPARISON = re.compile(rf"\\result *({'|'.join(OPERATORS)}) *(-?[\d.]+(?:e[-+]?\d+)?)[uUlL]*")
RESULT_FORMATS = {"2.0": {"acsl_expression"}, "2.1": {"acsl_expression", "ext_c_expression"}}


@dataclass(frozen=True)
class Waypoint(Location):
    action: str
    constraint: str

    def comparison(self) -> tuple[str, int | float]:
        """The operator and the constant of a `function_return`."""
        match = COMPARISON.fullmatch(self.constraint)
        if not match:
            raise Invalid(f"{self}: `{self.constraint}` does not compare \\result with a constant")
        operator, constant = match.groups()
        return operator, int(constant) if constant.lstrip("-").isdigit() else float(constant)


Segment = list[Waypoint]


def segments_of(witness: Witness) -> list[Segment]:
    with well_formed():
        segments = [
            [waypoint(item["waypoint"], witness) for item in segment["segment"]]
            for segment in witness.content
        ]
    check_order(segments, witness.property == "termination")
    return segments


def waypoint(fields: dict[str, Any], witness: Witness) -> Waypoint:
    at, constraint = witness.location(fields), fields.get("constraint", {})
    found = Waypoint(at.type, at.line, at.column, fields["action"], constraint.get("value", ""))
    if found.type == "function_enter":
        raise Invalid(f"{found}: CPAchecker refuses this type")
    formats: set[str] | set[None] = {None}
    if found.type == "assumption":
        formats = {"c_expression"}
    elif found.type == "function_return":
        formats = RESULT_FORMATS[witness.version]
    if constraint.get("format") not in formats or bool(constraint) == (found.type == "target"):
        raise Invalid(f"{found}: the constraint does not fit the type")
    if found.action == "cycle" and witness.version == "2.0":
        raise Invalid(f"{found}: format 2.0 has no cycles")
    return found


def check_order(segments: list[Segment], is_termination: bool) -> None:
    def letter(point: Waypoint) -> str:
        letters = {"avoid": "a", "follow": "f", "cycle": "c"}
        if point.type == "target":
            letters = {"follow": "t"}
        return letters.get(point.action, "?")

    shape = "".join("".join(map(letter, segment)) + ";" for segment in segments)
    ending, name = ("(a*c;)+", "cycle") if is_termination else ("a*t;", "target")
    if not re.fullmatch(f"(a*f;)*{ending}", shape):
        raise Invalid(f"expected segments that each end in one waypoint to follow, then the {name}")
