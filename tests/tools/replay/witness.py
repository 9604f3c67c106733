"""Reads a violation witness, and holds it to the structure that formats 2.0 and 2.1 demand."""

import hashlib
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

OPERATORS = ("==", "!=", "<=", ">=", "<", ">")
COMPARISON = re.compile(rf"\\result *({'|'.join(OPERATORS)}) *(-?[\d.]+(?:e[-+]?\d+)?)[uUlL]*")
RESULT_FORMATS = {"2.0": {"acsl_expression"}, "2.1": {"acsl_expression", "ext_c_expression"}}


class Invalid(Exception):
    """The witness breaks the format, contradicts the program, or has what validators refuse."""


@dataclass(frozen=True)
class Waypoint:
    type: str
    action: str
    line: int
    column: int | None
    constraint: str

    def __str__(self) -> str:
        return f"{self.type} at {self.line}:{self.column or 'any'}"

    def comparison(self) -> tuple[str, int | float]:
        """The operator and the constant of a `function_return`."""
        match = COMPARISON.fullmatch(self.constraint)
        if not match:
            raise Invalid(f"{self}: `{self.constraint}` does not compare \\result with a constant")
        operator, constant = match.groups()
        return operator, int(constant) if constant.lstrip("-").isdigit() else float(constant)


Segment = list[Waypoint]


def read(path: Path, source: Path, is_termination: bool) -> list[Segment]:
    try:
        [entry] = yaml.load(path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        version, task = entry["metadata"]["format_version"], entry["metadata"]["task"]
        if entry["entry_type"] != "violation_sequence":
            raise Invalid("this is no violation witness")
        if (
            hashlib.sha256(source.read_bytes()).hexdigest()
            not in task["input_file_hashes"].values()
        ):
            raise Invalid("the witness is for another program")
        segments = [
            [waypoint(item["waypoint"], version, source) for item in segment["segment"]]
            for segment in entry["content"]
        ]
    except (AttributeError, KeyError, TypeError, ValueError, yaml.YAMLError) as error:
        raise Invalid(f"malformed witness: {error!r}") from error
    check_order(segments, is_termination)
    return segments


def waypoint(fields: dict[str, Any], version: str, source: Path) -> Waypoint:
    location, constraint = fields["location"], fields.get("constraint", {})
    place = location["line"], location.get("column")
    found = Waypoint(fields["type"], fields["action"], *place, constraint.get("value", ""))
    if found.type == "function_enter":
        raise Invalid(f"{found}: CPAchecker refuses this type")
    formats: set[str] | set[None] = {None}
    if found.type == "assumption":
        formats = {"c_expression"}
    elif found.type == "function_return":
        formats = RESULT_FORMATS[version]
    if constraint.get("format") not in formats or bool(constraint) == (found.type == "target"):
        raise Invalid(f"{found}: the constraint does not fit the type")
    if found.action == "cycle" and version == "2.0":
        raise Invalid(f"{found}: format 2.0 has no cycles")
    if Path(location["file_name"]).name != source.name:
        raise Invalid(f"{found}: it is in another file")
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
