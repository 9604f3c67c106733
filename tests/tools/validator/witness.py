"""What witnesses of both kinds have: one entry with its metadata, and locations."""

import contextlib
import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from .outcome import Invalid, Undecided

# The properties that this validator knows, by a part of their formulas.
PROPERTIES = {"reach_error": "unreach-call", "overflow": "no-overflow", "F end": "termination"}


@dataclass(frozen=True)
class Location:
    """Where a waypoint or an invariant of this type stands."""

    type: str
    line: int
    column: int | None

    def __str__(self) -> str:
        return f"{self.type} at {self.line}:{self.column or 'any'}"


@dataclass(frozen=True)
class Witness:
    source: Path
    entry_type: str
    version: str
    property: str
    data_model: str
    content: list[dict[str, Any]]

    @staticmethod
    def read(path: Path, source: Path) -> "Witness":
        with well_formed():
            [entry] = yaml.load(path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
            kind, metadata = entry["entry_type"], entry["metadata"]
            version, task = metadata["format_version"], metadata["task"]
            if kind not in ("violation_sequence", "invariant_set"):
                raise Invalid(f"{kind} is no type of entry")
            digest = hashlib.sha256(source.read_bytes()).hexdigest()
            if digest not in task["input_file_hashes"].values():
                raise Invalid("the witness is for another program")
            names = [name for key, name in PROPERTIES.items() if key in task["specification"]]
            if len(names) != 1:
                raise Undecided(f"the property {task['specification']}")
            return Witness(source, kind, version, names[0], task["data_model"], entry["content"])

    def location(self, fields: dict[str, Any]) -> Location:
        """That of a waypoint or an invariant."""
        place = fields["location"]
        location = Location(fields["type"], place["line"], place.get("column"))
        if Path(place["file_name"]).name != self.source.name:
            raise Invalid(f"{location}: it is in another file")
        return location


@contextlib.contextmanager
def well_formed() -> Iterator[None]:
    """For code that takes a witness apart on the assumption that it follows the schema."""
    try:
        yield
    except (AttributeError, KeyError, TypeError, ValueError, yaml.YAMLError) as error:
        raise Invalid(f"malformed witness: {error!r}") from error
