"""What the tests share."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"
FARREACH = Path(os.environ["FARREACH"]).resolve()


class Case(unittest.TestCase):
    """Runs commands in a folder of its own, whose name has a space."""

    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="a test ")))

    def command(self, *words: str | Path, status: int = 0) -> str:
        done = subprocess.run(
            words, cwd=self.folder, stdin=subprocess.DEVNULL, capture_output=True, text=True
        )
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return done.stdout
