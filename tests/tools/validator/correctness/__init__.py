"""Checks a correctness witness.

`sampling` looks for a run on which a claim is false or undefined. `cutting` asks whether the claims
are a proof.
"""

import tempfile
from pathlib import Path

from ..outcome import Outcome
from ..program import Program
from ..witness import Witness
from . import cutting, sampling
from .claims import Claims


def validate(program: Program, witness: Witness, verifier: Path, seconds: float) -> Outcome:
    claims = Claims(program, witness)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        return sampling.refute(claims, folder) or cutting.judge(claims, verifier, seconds, folder)
