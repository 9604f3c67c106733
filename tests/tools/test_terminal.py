"""Colours and the progress line, on a pseudo-terminal."""

import os
import pty
import subprocess
from contextlib import suppress

from .case import EXAMPLES, FARREACH, Case

COLOUR = r"\x1b\[\d+m"
ENDLESS = """
void reach_error(void);
int main(void) {
  for (unsigned long long n = 27, turn = 0;; turn++) {
    n = (n ^ n >> 29) * 6364136223846793005 + turn;
    if (n == 1) reach_error();
  }
}
"""


class Terminal(Case):
    def on_terminal(self, *arguments: str, **environment: str) -> str:
        ours, theirs = pty.openpty()
        environment |= {"PATH": os.environ["PATH"], "TERM": "xterm"}
        shown = b""
        with subprocess.Popen(
            [FARREACH, *arguments], cwd=self.folder, stdout=theirs, stderr=theirs, env=environment
        ):
            os.close(theirs)
            with suppress(OSError):
                while chunk := os.read(ours, 4096):
                    shown += chunk
        os.close(ours)
        return shown.decode()

    def test_colour_honours_no_color(self) -> None:
        example = str(EXAMPLES / "address-scan.yml")
        self.assertRegex(self.on_terminal(example), COLOUR)
        self.assertNotRegex(self.on_terminal(example, NO_COLOR="1"), COLOUR)

    def test_the_progress_line_is_erased_before_the_report(self) -> None:
        (self.folder / "hash.c").write_text(ENDLESS)
        shown = self.on_terminal("hash.c", "--timeout=2", NO_COLOR="1")
        progress, _, report = shown.rpartition("\r\x1b[K")
        self.assertIn(" s of 2 s: ", progress)
        self.assertNotIn(" s of 2 s: ", report)
        self.assertTrue(report.endswith("Verdict: unknown (time limit)\r\n"), report)
