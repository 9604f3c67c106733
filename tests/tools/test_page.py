"""report.html, in Chromium."""

from .browser import Browser
from .case import FARREACH, Case

MARKUP = '</code></div><script>document.title = "taken"</script><img src=x> &lt;'
SOURCE = f"""void reach_error(void); int __VERIFIER_nondet_int(void);
int main(void) {{
  long step = __VERIFIER_nondet_int(), total = 0;
  if (step != 3) return 0;
  while (total < 3000000000000) total += step; // {MARKUP}
  const char *text = "</template><img src=x>";
  reach_error();
}}
"""
UNUSED = "".join(f"int unused{number}(int x) {{\n  return x;\n}}\n" for number in range(2000))
SHARE = "int share(int whole, int parts) {\n  return whole / parts;\n}\n"
LIBRARY = UNUSED + SHARE + UNUSED.replace("unused", "idle")
CALLER = """int share(int, int);
int main(void) {
  int parts = 1;
  parts--;
  return share(12, parts);
}
"""


class Report(Case):
    def open(self, *arguments: str, status: int = 10) -> Browser:
        self.command(FARREACH, *arguments, "--report", status=status)
        return self.enterContext(
            Browser(self.folder / "output/report.html", self.folder / "profile")
        )

    def test_the_page_shows_the_bug_and_keeps_source_as_text(self) -> None:
        (self.folder / "<b>.c").write_text(SOURCE)
        page = self.open("<b>.c")

        self.assertEqual(page.texts("title"), ["<b>.c: false(unreach-call)"])
        self.assertEqual(page.texts("img, b, link"), [])
        self.assertEqual(len(page.texts("script")), 1)
        self.assertEqual(page.texts(".line.failing"), ["7  reach_error();"])
        self.assertIn("step3", page.texts("tr")[0])
        self.assertTrue(page.texts(".line")[4].endswith(MARKUP))
        self.assertRegex(page.texts(".line + .proof")[0], "region.*total.*rank")
        page.click("#back")
        self.assertIn('text = "</template><img src=x>"', page.texts("#values dd"))
        self.assertEqual(len(page.texts("rect.block.error")), 1)
        self.assertGreaterEqual(len(page.texts("path.arrow.route")), 4)
        self.assertTrue(page.texts("path.arrow:not(.route)"), "the early return is no part of it")

    def test_a_reader_steps_through_two_files_and_sees_only_what_matters(self) -> None:
        for name, text in {"main.c": CALLER, "share.c": LIBRARY, "other.c": "int other;"}.items():
            (self.folder / name).write_text(text)
        page = self.open("main.c", "share.c", "other.c", "--check", "all")

        def shown() -> list[str]:
            return page.texts(".line[aria-current] code") + page.texts("#values dd")

        self.assertEqual(shown(), ["  return whole / parts;", "share", "whole = 12", "parts = 0"])
        page.click("#first")
        self.assertEqual(page.texts("#position"), ["1 of 6"])
        page.click("#next")
        page.press("ArrowRight")
        self.assertEqual(shown(), ["  parts--;", "main", "parts = 0 (was 1)"])
        page.press("ArrowLeft")
        self.assertEqual(shown(), ["  int parts = 1;", "main", "parts = 1"])
        page.click("#steps li:nth-child(5)")
        self.assertEqual(shown()[0], "int share(int whole, int parts) {")

        self.assertEqual(page.texts(".file h3"), ["main.c", "share.c"])
        self.assertEqual(page.texts(".gap"), ["6000 lines not shown"] * 2)
        self.assertLess((self.folder / "output/report.html").stat().st_size, 30_000)

    def test_a_proof_stands_beside_its_loop(self) -> None:
        (self.folder / "a.c").write_text(
            SOURCE.replace("reach_error();", "if (total % 3) reach_error();")
        )
        page = self.open("a.c", "--engine", "invariants", status=0)
        self.assertRegex(page.texts(".line + .proof[open]")[0], "invariant.*total")
        self.assertEqual(page.texts("script"), [])
