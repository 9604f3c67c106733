"""The `farreach` command of the wheel: starts the binary with the Z3 of the z3-solver package."""

import os
import signal
import sys
from importlib.util import find_spec


def main() -> None:
    z3 = find_spec("z3")
    if z3 is None or z3.origin is None:
        print(
            "error: the Python package z3-solver is missing: install farreach again",
            file=sys.stderr,
        )
        sys.exit(2)
    folders = [os.path.join(os.path.dirname(z3.origin), "lib"), os.environ.get("LD_LIBRARY_PATH")]
    os.environ["LD_LIBRARY_PATH"] = ":".join(filter(None, folders))
    # Python ignores these, and the binary would inherit that.
    for number in signal.SIGPIPE, signal.SIGXFSZ:
        signal.signal(number, signal.SIG_DFL)
    binary = os.path.join(os.path.dirname(__file__), "farreach")
    os.execv(binary, ["farreach", *sys.argv[1:]])


if __name__ == "__main__":
    main()
