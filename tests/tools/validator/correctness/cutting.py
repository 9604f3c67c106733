"""Cuts each loop at its claims, and has a verifier decide the rest, in which no loop turns twice.

The first visit of a loop checks the invariant, and goes on from any state that has it and differs
only in what the loop writes. The second visit checks the invariant again, and ends the run.

A transition invariant has to relate no state to itself, which in a finite state space means that
the loop ends. The second visit has to be related to the first, and to all that the first is related
to. So the first visit may also assume that it is related to the state in which the loop began.
"""

import graphlib
import subprocess
from collections.abc import Iterator
from pathlib import Path

from clang.cindex import Cursor, CursorKind, TypeKind

from ..outcome import Outcome, Undecided
from ..program import Program, end, start
from .claims import LOOPS, Claims, Place

PRELUDE = """
void abort(void); void reach_error(void); _Bool __VERIFIER_nondet_bool(void);
static void __assume(int holds) { if (!holds) abort(); }
static void __require(int holds) { int most = 2147483647; if (!holds) { FAIL; } }
"""
VARIABLES = (CursorKind.VAR_DECL, CursorKind.PARM_DECL)
# By the verifier's exit status.
OUTCOMES = {
    0: Outcome("confirmed", "the claims are a proof"),
    10: Outcome("too weak", "the claims are no proof"),
}


def judge(claims: Claims, verifier: Path, seconds: float, folder: Path) -> Outcome:
    witness, places = claims.witness, claims.places.values()
    # A claim that fails has to violate the property that the verifier is asked about.
    is_overflow = witness.property == "no-overflow"
    goal = "overflow" if is_overflow else "call(reach_error())"
    prelude = PRELUDE.replace("FAIL", "most++" if is_overflow else "reach_error()")
    if repeats_without_loops(claims.program):
        raise Undecided("recursion, or a loop made with goto")
    if witness.property == "termination":
        prelude += "#define reach_error __no_concern_of_termination\n"
        if not all(place.transitions for place in places):
            return Outcome("too weak", "a loop has no transition invariant")
    if any(place.node.kind not in LOOPS for place in places):
        raise Undecided("a claim away from a loop")
    source, spec = folder / "cut.c", folder / "cut.prp"
    spec.write_text(f"CHECK( init(main()), LTL(G ! {goal}) )")
    source.write_text(prelude + claims.instrumented(code), encoding="latin1")
    options = [f"--spec={spec}", f"--data-model={witness.data_model}", f"--output={folder / 'cut'}"]
    options += [f"--cpu-limit={seconds}", f"--timeout={20 * seconds}", f"-I{witness.source.parent}"]
    done = subprocess.run([verifier, source, *options], capture_output=True, errors="replace")
    answer = (done.stdout + done.stderr).splitlines()[-1]
    status = "too long" if "time limit" in answer else "undecided"
    return OUTCOMES.get(done.returncode, Outcome(status, answer))


def repeats_without_loops(program: Program) -> bool:
    """Whether it has a jump backwards or a recursive function. The verifier would then do more than
    check the claims."""
    jumps = [node for node in program.statements.values() if node.kind == CursorKind.GOTO_STMT]
    callees = {
        name: {call.spelling for at, call in program.calls.items() if start(body) < at < end(body)}
        for name, body in program.bodies.items()
    }
    try:
        graphlib.TopologicalSorter(callees).prepare()
    except graphlib.CycleError:
        return True
    return any(start(next(jump.get_children()).referenced) < start(jump) for jump in jumps)


def code(place: Place) -> tuple[str, str]:
    invariant, compared = place.invariant(), place.compared()
    changed = sorted({variable.spelling for variable in written_outside(place.node)})
    before = "int __is_cut = 0;" + "".join(f"__typeof__({x}) __old_{x};" for x in compared)
    turns, descent, second = "".join(map(forget, changed)), "", ""
    if place.transitions:
        descends = place.transition("__old_{}")
        remember = "".join(f"__old_{name} = {name};" for name in compared)
        older = "".join(forget(f"__old_{name}") for name in compared if name in changed)
        turns = remember + perhaps(f"{turns} __assume({invariant} && {descends});")
        descent = f"{remember} __require(!{descends});" + perhaps(f"{older} __assume({descends});")
        second = f"__require({descends});"
    first = f"{turns} __assume({invariant}); {descent}"
    return before, f"__require({invariant}); if (__is_cut++) {{ {second} abort(); }} {first}"


def perhaps(statements: str) -> str:
    return f"if (__VERIFIER_nondet_bool()) {{ {statements} }}"


def forget(name: str) -> str:
    return f"{{ __typeof__({name}) __any; {name} = __any; }}"


def written_outside(loop: Cursor) -> Iterator[Cursor]:
    """The variables that outlive a turn and that a turn may write."""
    *parts, last = loop.get_children()
    has_setup = loop.kind == CursorKind.FOR_STMT and list(loop.get_tokens())[2].spelling != ";"
    turn = [*parts[has_setup:], last]
    seen: set[str] = {"reach_error"}
    for variable in (variable for part in turn for variable in written(part, seen)):
        if variable.type.get_canonical().kind in (TypeKind.POINTER, TypeKind.CONSTANTARRAY):
            raise Undecided("a loop that writes a pointer or an array")
        offset = variable.location.offset
        if not any(start(part) <= offset < end(part) for part in turn):
            yield variable
        elif variable.storage_class.name == "STATIC":
            raise Undecided("a static variable in a loop")


def written(node: Cursor, seen: set[str], is_read: bool = False) -> Iterator[Cursor]:
    """Clang wraps an object that is only read in a conversion. Any other mention may write it."""
    kind, target = node.kind, node.referenced
    is_indirect = kind == CursorKind.ARRAY_SUBSCRIPT_EXPR or (
        kind in (CursorKind.UNARY_OPERATOR, CursorKind.MEMBER_REF_EXPR)
        and next(node.get_children()).type.get_canonical().kind == TypeKind.POINTER
    )
    if is_indirect and not is_read:
        raise Undecided("a loop that writes through a pointer or to an array")
    if kind == CursorKind.DECL_REF_EXPR and not is_read and target.kind in VARIABLES:
        yield target
    if kind == CursorKind.CALL_EXPR and node.spelling not in seen and target is not None:
        seen.add(node.spelling)
        for part in (target.get_definition() or target).get_children():
            yield from (variable for variable in written(part, seen) if is_lasting(variable))
    passes_on = kind in (CursorKind.PAREN_EXPR, CursorKind.MEMBER_REF_EXPR)
    for child in node.get_children():
        yield from written(child, seen, is_read if passes_on else kind == CursorKind.UNEXPOSED_EXPR)


def is_lasting(variable: Cursor) -> bool:
    is_global: bool = variable.semantic_parent.kind == CursorKind.TRANSLATION_UNIT
    return is_global or variable.storage_class.name == "STATIC"
