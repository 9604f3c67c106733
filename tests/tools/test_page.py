"""report.html, as Chromium builds it."""

import os
from html.parser import HTMLParser

from .case import FARREACH, Case

MARKUP = '</code></div><script>document.title = "taken"</script><img src=x> &lt;'
SOURCE = f"""void reach_error(void); int __VERIFIER_nondet_int(void);
int main(void) {{
  long step = __VERIFIER_nondet_int(), total = 0;
  if (step != 3) return 0;
  while (total < 3000000000000) total += step; // {MARKUP}
  reach_error();
}}
"""
CHROMIUM = """
    chromium --headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
    --disable-component-update --disable-sync --user-data-dir=profile --dump-dom
"""


class Page(HTMLParser):
    """For each element, in order: its tag with its classes, and its text."""

    def __init__(self, markup: str) -> None:
        super().__init__()
        self.elements: list[tuple[str, list[str]]] = []
        self.open: list[list[str]] = []
        self.feed(markup)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        text: list[str] = []
        self.elements.append((".".join([tag, *(dict(attrs).get("class") or "").split()]), text))
        if tag != "meta":
            self.open.append(text)

    def handle_endtag(self, tag: str) -> None:
        self.open.pop()

    def handle_data(self, data: str) -> None:
        for text in self.open:
            text.append(data)

    def texts(self, *selectors: str) -> list[str]:
        return ["".join(text) for selector, text in self.elements if selector in selectors]


class Report(Case):
    def test_the_page_shows_the_bug_and_keeps_source_as_text(self) -> None:
        name = "<b>.c"
        (self.folder / name).write_text(SOURCE)
        self.command(FARREACH, name, "--report", status=10)
        # Chromium has no sandbox for root.
        sandbox = ["--no-sandbox"] if os.geteuid() == 0 else []
        address = (self.folder / "output/report.html").as_uri()
        page = Page(self.command(*CHROMIUM.split(), *sandbox, address))

        self.assertEqual(page.texts("title"), ["<b>.c: false(unreach-call)"])
        self.assertEqual(page.texts("script", "img", "b", "link"), [])
        self.assertEqual(page.texts("div.line.failing"), ["6  reach_error();"])
        self.assertIn("step3", page.texts("tr")[0])
        *_, loop, proof, _closing_brace = page.texts("div.line", "aside.proof")
        self.assertTrue(loop.endswith(MARKUP), loop)
        self.assertRegex(proof, "region.*total.*rank")
        self.assertEqual(len(page.texts("rect.block.error")), 1)
        self.assertGreaterEqual(len(page.texts("path.arrow.route")), 4)
        self.assertGreaterEqual(
            len(page.texts("path.arrow")), 1, "the early return is no part of it"
        )
