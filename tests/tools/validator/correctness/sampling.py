"""Evaluates every claim on runs of a gcc build with random inputs, under the sanitizer."""

import subprocess
from pathlib import Path

from ..outcome import Outcome, Undecided
from .claims import Claims, Place

# A transition invariant is evaluated against so many of the latest visits.
HISTORY = 40
PRELUDE = "void __begin_claim(int line); void __end_claim(int holds);\n#line 1\n"


def refute(claims: Claims, folder: Path) -> Outcome | None:
    source, binary = folder / "sampled.c", folder / "sampled"
    source.write_text(PRELUDE + claims.instrumented(code), encoding="latin1")
    sanitizer = ["-fsanitize=undefined", "-fsanitize-undefined-trap-on-error"]
    flags = ["-w", *claims.program.flags, *sanitizer, "-Wl,--wrap=main"]
    driver = Path(__file__).with_name("driver.c")
    build = subprocess.run(
        ["gcc", *flags, source, driver, "-o", binary, "-lm"], capture_output=True, text=True
    )
    if "undefined reference" in build.stderr:
        raise Undecided("a function without a body")
    if build.returncode != 0:
        return Outcome("invalid", f"a claim does not compile: {build.stderr}")
    done = subprocess.run([binary], stdin=subprocess.DEVNULL, capture_output=True, errors="replace")
    return Outcome("rejected", done.stdout.splitlines()[-1]) if done.returncode else None


def code(place: Place) -> tuple[str, str]:
    begin = f"__begin_claim({place.node.extent.start.line});"
    visit = f"{begin} __end_claim({place.invariant()});"
    if place.transitions:
        names = place.compared()
        visit += "static int __visits;"
        visit += "".join(f"static __typeof__({name}) __old_{name}[{HISTORY}];" for name in names)
        visit += f"for (int __k = 0; __k < __visits && __k < {HISTORY}; __k++)"
        visit += f"{{ {begin} __end_claim({place.transition('__old_{}[__k]')}); }}"
        for name in names:
            slot = f"(void *) &__old_{name}[__visits % {HISTORY}]"
            visit += f"__builtin_memcpy({slot}, (void *) &{name}, sizeof {name});"
        visit += "__visits++;"
    return "", visit
