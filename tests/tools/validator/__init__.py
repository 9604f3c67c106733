"""A validator of SV-COMP witnesses, written from the format's rules and with no code of farreach's.

libclang finds the places that a witness names, and gcc builds the program with code at each.
"""

from pathlib import Path

from . import correctness, violation
from .outcome import Invalid, Outcome, Undecided
from .program import Program
from .witness import Witness

__all__ = ["Outcome", "validate"]


def validate(source: Path, file: Path, verifier: Path, seconds: float) -> Outcome:
    """The CPU time is for a replayed run, or for the verifier, which gets only loop-free code."""
    try:
        witness = Witness.read(file, source)
        program = Program(source, witness.data_model)
        if witness.entry_type == "violation_sequence":
            return violation.validate(program, witness, seconds)
        return correctness.validate(program, witness, verifier, seconds)
    except Invalid as fault:
        return Outcome("invalid", str(fault))
    except Undecided as obstacle:
        return Outcome("undecided", str(obstacle))
