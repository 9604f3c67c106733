"""A witness's claims, each attached to the statement of the program that it is about."""

import re
import subprocess
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import yaml
from clang.cindex import Cursor, CursorKind, Index

LOOPS = (CursorKind.WHILE_STMT, CursorKind.FOR_STMT, CursorKind.DO_STMT)
EARLIER = re.compile(r"\\at\((\w+), AnyPrev\)")


class RejectedError(Exception):
    """The witness is malformed, false, or no proof."""


class UnsupportedError(Exception):
    """This validator cannot tell."""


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


class Witness:
    def __init__(self, program: Path, witness: Path) -> None:
        [entry] = yaml.safe_load(witness.read_text())
        task = entry["metadata"]["task"]
        self.program, self.text = program, program.read_bytes().decode("latin1")
        self.data_model: str = task["data_model"]
        self.specification: str = task["specification"]
        self.machine = "-m32" if self.data_model == "ILP32" else "-m64"
        headers = subprocess.check_output(["gcc", "-print-file-name=include"], text=True).strip()
        flags = ["-xc", "-std=gnu99", "-w", self.machine, "-fbracket-depth=2000", f"-I{headers}"]
        unit = Index.create().parse(str(program), flags)
        own = [top for top in unit.cursor.get_children() if str(top.location.file) == str(program)]
        self.statements = {start(node): node for top in own for node in statements(top)}
        loops = [node for node in self.statements.values() if node.kind in LOOPS]
        self.places = {start(loop): Place(loop) for loop in loops}
        for item in entry["content"]:
            if "invariant" in item:
                self.attach(**item["invariant"])

    def attach(self, type: str, location: dict[str, int], value: str, format: str) -> None:
        position = (location["line"], location["column"])
        node = self.statements.get(position)
        if node is None or (type.startswith("loop_") and node.kind not in LOOPS):
            raise RejectedError(f"a {type} at {position} has no such statement")
        if "\\at" in EARLIER.sub("", value) or ("\\at" in value and format == "c_expression"):
            raise RejectedError(f"a misuse of \\at in {value}")
        if type.startswith("loop_") and node.kind == CursorKind.DO_STMT:
            raise UnsupportedError("a claim at the condition of a do loop")
        if type.startswith("location_") and node.kind in LOOPS:
            raise UnsupportedError("a claim before a loop")
        is_do_body = (
            place
            for place in self.places.values()
            if place.node.kind == CursorKind.DO_STMT and next(place.node.get_children()) == node
        )
        place = next(is_do_body, None) or self.places.setdefault(position, Place(node))
        (place.transitions if "transition" in type else place.invariants).append(value)

    def instrumented(self, code: Callable[[Place], tuple[str, str]]) -> str:
        """`code` gives declarations for before a place, and statements for each visit of it."""
        edits = [edit for place in self.places.values() for edit in self.edits(place, *code(place))]
        text = self.text
        for begin, end, new in sorted(edits, key=lambda edit: (edit[0], edit[2] != "}"))[::-1]:
            text = text[:begin] + new + text[end:]
        return text

    def edits(self, place: Place, before: str, visit: str) -> Iterator[tuple[int, int, str]]:
        node = place.node
        begin, end = node.extent.start.offset, node.extent.end.offset
        if semicolon := re.compile(r"(?<!\})\s*;").match(self.text, end):
            end = end if self.text[end - 1] == ";" else semicolon.end()
        if node.kind == CursorKind.DECL_STMT:
            yield begin, begin, f"; {{ {before} {visit} }} "
            return
        if node.kind == CursorKind.DO_STMT:
            body = next(node.get_children())
            if body.kind != CursorKind.COMPOUND_STMT:
                raise UnsupportedError("a do loop without braces")
            yield begin, body.extent.start.offset + 1, f"{{ {before} do {{ {{ {visit} }} "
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
        yield end, end, "}"


def start(node: Cursor) -> tuple[int, int]:
    return node.extent.start.line, node.extent.start.column


def statements(top: Cursor) -> Iterator[Cursor]:
    """Those in a block, after a label, or under the control of another."""
    for node in top.walk_preorder():
        children = list(node.get_children())
        if node.kind == CursorKind.COMPOUND_STMT:
            yield from children
        elif node.kind == CursorKind.IF_STMT:
            yield from children[1:]
        elif node.kind == CursorKind.DO_STMT:
            yield children[0]
        elif node.kind.is_statement() and node.kind not in SIMPLE_STATEMENTS:
            yield from children[-1:]


SIMPLE_STATEMENTS = (CursorKind.DECL_STMT, CursorKind.RETURN_STMT, CursorKind.GOTO_STMT)


def header(loop: Cursor) -> list[int]:
    """The offsets of a loop's opening parenthesis, and of the semicolons within."""
    tokens = loop.get_tokens()
    if next(tokens).spelling not in ("while", "for"):
        raise UnsupportedError("a loop in a macro")
    offsets, depth = [], 0
    for token in tokens:
        if token.spelling == ("(" if depth == 0 else ";") and depth <= 1:
            offsets.append(token.extent.start.offset)
        depth += (token.spelling == "(") - (token.spelling == ")")
        if depth == 0 and offsets:
            break
    return offsets
