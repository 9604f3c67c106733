"""A witness's claims, each attached to the statement of the program that it is about."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from clang.cindex import Cursor, CursorKind

from ..outcome import Invalid, Undecided
from ..program import Program, end, start
from ..witness import Witness, well_formed

LOOPS = (CursorKind.WHILE_STMT, CursorKind.FOR_STMT, CursorKind.DO_STMT)
EARLIER = re.compile(r"\\at\((\w+), AnyPrev\)")


@dataclass
class Place:
    """A loop, at the point that each turn begins with, or else a statement."""

    node: Cursor
    invariants: list[str] = field(default_factory=list)
    transitions: list[str] = field(default_factory=list)

    def invariant(self) -> str:
        return conjunction(self.invariants)

    def transition(self, earlier: str) -> str:
        """In `earlier`, `{}` stands for a variable's name."""
        return EARLIER.sub(lambda at: earlier.format(at[1]), conjunction(self.transitions))

    def compared(self) -> list[str]:
        return sorted(set(EARLIER.findall(" ".join(self.transitions))))


def conjunction(claims: list[str]) -> str:
    return "(" + " && ".join(f"({claim})" for claim in claims or ["1"]) + ")"


class Claims:
    def __init__(self, program: Program, witness: Witness) -> None:
        self.program, self.witness = program, witness
        # In this encoding a character's index is its byte's offset.
        self.text = program.text.decode("latin1")
        self.loops = {at: node for at, node in program.statements.items() if node.kind in LOOPS}
        self.places = {offset: Place(loop) for offset, loop in self.loops.items()}
        with well_formed():
            for item in witness.content:
                self.attach(item["invariant"])

    def attach(self, fields: dict[str, Any]) -> None:
        location, value = self.witness.location(fields), fields["value"]
        is_at_loop = location.type.startswith("loop_")
        places = (self.loops, "a loop") if is_at_loop else (self.program.statements, "a statement")
        offset = self.program.find(location, *places)
        node = self.program.statements[offset]
        is_plain = fields["format"] == "c_expression"
        if "\\at" in (value if is_plain else EARLIER.sub("", value)):
            raise Invalid(f"{location}: a misuse of \\at in {value}")
        if is_at_loop and node.kind == CursorKind.DO_STMT:
            raise Undecided("a claim at the condition of a do loop")
        if not is_at_loop and node.kind in LOOPS:
            raise Undecided("a claim before a loop")
        is_do_body = (
            place
            for place in self.places.values()
            if place.node.kind == CursorKind.DO_STMT and next(place.node.get_children()) == node
        )
        place = next(is_do_body, None) or self.places.setdefault(offset, Place(node))
        (place.transitions if "transition" in location.type else place.invariants).append(value)

    def instrumented(self, code: Callable[[Place], tuple[str, str]]) -> str:
        """`code` gives declarations for before a place, and statements for each visit of it."""
        edits = [edit for place in self.places.values() for edit in self.edits(place, *code(place))]
        text = self.text
        for first, last, new in sorted(edits, key=lambda edit: (edit[0], edit[2] != "}"))[::-1]:
            text = text[:first] + new + text[last:]
        return text

    def edits(self, place: Place, before: str, visit: str) -> Iterator[tuple[int, int, str]]:
        node = place.node
        begin, last = start(node), self.statement_end(node)
        if node.kind == CursorKind.DECL_STMT:
            yield begin, begin, f"; {{ {before} {visit} }} "
            return
        if node.kind == CursorKind.DO_STMT:
            body = next(node.get_children())
            yield begin, start(body), f"{{ {before} do {{ {{ {visit} }} "
            yield self.statement_end(body), self.statement_end(body), "}"
        elif node.kind in LOOPS:
            opening, *semicolons = header(node)
            hook = f"({{ {visit} }}), "
            if node.kind == CursorKind.WHILE_STMT:
                yield begin, opening + 1, f"{{ {before} while ({hook}"
            else:
                first, second = semicolons
                always = "" if self.text[first + 1 : second].strip() else "1"
                setup = self.text[opening + 1 : first + 1]
                yield begin, first + 1, f"{{ {setup} {before} for (; {hook}{always}"
        else:
            yield begin, begin, f"{{ {before} {visit} "
        yield last, last, "}"

    def statement_end(self, node: Cursor) -> int:
        """To clang, the semicolon after an expression is no part of the statement."""
        semicolon = re.compile(r"(?<![};])\s*;").match(self.text, end(node))
        return semicolon.end() if semicolon else end(node)


def header(loop: Cursor) -> list[int]:
    """The offsets of a loop's opening parenthesis, and of the semicolons within."""
    tokens = loop.get_tokens()
    if next(tokens).spelling not in ("while", "for"):
        raise Undecided("a loop in a macro")
    offsets, depth = [], 0
    for token in tokens:
        if token.spelling == ("(" if depth == 0 else ";") and depth <= 1:
            offsets.append(token.extent.start.offset)
        depth += (token.spelling == "(") - (token.spelling == ")")
        if depth == 0 and offsets:
            break
    return offsets
