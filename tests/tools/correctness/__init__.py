"""A validator of correctness witnesses, written from the format's rules alone.

`sampling` looks for a run on which a claim is false or undefined. `cutting` asks whether the claims
are a proof.
"""

from pathlib import Path

from . import cutting, sampling
from .witness import RejectedError, UnsupportedError, Witness

__all__ = ["RejectedError", "UnsupportedError", "Witness", "cutting", "sampling", "validate"]


def validate(program: Path, witness: Path, verifier: Path, folder: Path) -> None:
    """Returns if the witness is confirmed. The verifier is given no loop that a run can repeat."""
    claimed = Witness(program, witness)
    sampling.check(claimed, folder)
    cutting.check(claimed, verifier, folder)
