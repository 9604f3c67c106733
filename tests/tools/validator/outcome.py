"""What the validator can say of a witness."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Outcome:
    """The status is one of these.

    - `confirmed`
    - `invalid`: see `Invalid`
    - `rejected`: it states something false
    - `too weak`: no run refutes its claims, but they are no proof
    - `too long`: the time is up
    - `undecided`: see `Undecided`
    """

    status: str
    reason: str


class Invalid(Exception):
    """The witness breaks the format, contradicts the program, or has what validators refuse."""


class Undecided(Exception):
    """The program or the witness is beyond this validator."""
