"""The places of a C file at which waypoints and invariants may stand, as libclang sees them."""

import ctypes
import functools
import subprocess
from pathlib import Path

from clang.cindex import Cursor, CursorKind, Index, TypeKind

from .outcome import Invalid
from .witness import Location

# For gcc and clang. Without SSE, 32-bit code would compute floats in more than their precision.
MACHINES = {"ILP32": ["-m32", "-msse2", "-mfpmath=sse"], "LP64": ["-m64"]}
LIBRARIES = [ctypes.CDLL("libc.so.6"), ctypes.CDLL("libm.so.6")]
# Which children of a statement are statements too. The other ones are its header.
SUBSTATEMENTS = {
    CursorKind.COMPOUND_STMT: slice(None),
    CursorKind.IF_STMT: slice(1, None),
    CursorKind.DO_STMT: slice(1),
    CursorKind.WHILE_STMT: slice(-1, None),
    CursorKind.FOR_STMT: slice(-1, None),
    CursorKind.SWITCH_STMT: slice(-1, None),
    CursorKind.LABEL_STMT: slice(-1, None),
    CursorKind.CASE_STMT: slice(-1, None),
    CursorKind.DEFAULT_STMT: slice(-1, None),
}
CONDITIONS = {CursorKind.IF_STMT: 0, CursorKind.WHILE_STMT: 0, CursorKind.DO_STMT: 1}
ERROR_FUNCTIONS = ("reach_error", "__VERIFIER_error", "__assert_fail")


def start(node: Cursor) -> int:
    return int(node.extent.start.offset)


def end(node: Cursor) -> int:
    return int(node.extent.end.offset)


@functools.cache
def compiler_headers() -> str:
    return subprocess.check_output(["gcc", "-print-file-name=include"], text=True).strip()


class Program:
    """Each table of nodes is by the offset, in bytes, at which a location has to point."""

    def __init__(self, path: Path, data_model: str) -> None:
        self.flags = [*MACHINES[data_model], f"-I{path.resolve().parent}"]
        self.text = path.read_bytes()
        self.lines = self.text.splitlines(keepends=True)
        self.statements: dict[int, Cursor] = {}
        self.full_expressions: dict[int, Cursor] = {}
        self.conditions: dict[int, Cursor] = {}
        self.calls: dict[int, Cursor] = {}
        self.error_calls: dict[int, Cursor] = {}
        # For a statement directly in a block, the one before it or before the block.
        self.previous: dict[int, Cursor | None] = {}
        self.bodies: dict[str, Cursor] = {}
        self.undefined: dict[str, Cursor] = {}
        arguments = ["-xc", "-w", "-std=gnu99", "-ferror-limit=0", "-isystem", compiler_headers()]
        arguments += ["-fbracket-depth=4096", *self.flags]
        self.unit = Index.create().parse(str(path), arguments)
        for function in self.unit.cursor.get_children():
            if function.kind == CursorKind.FUNCTION_DECL and function.is_definition():
                self.add_function(function, function.location.file.name == str(path))

    def add_function(self, function: Cursor, is_in_file: bool) -> None:
        *_, body = function.get_children()
        if is_in_file:
            self.bodies[function.spelling] = body
        pending = [body]
        while pending:
            node = pending.pop()
            children = list(node.get_children())
            pending += reversed(children)
            if node.kind == CursorKind.DECL_REF_EXPR:
                self.add_reference(node.referenced)
            elif is_in_file:
                self.add_places(node, children)

    def add_reference(self, declaration: Cursor | None) -> None:
        is_function = declaration is not None and declaration.kind == CursorKind.FUNCTION_DECL
        if declaration is not None and is_function and declaration.get_definition() is None:
            self.undefined[declaration.spelling] = declaration

    def add_places(self, node: Cursor, children: list[Cursor]) -> None:
        """All that a macro expands to has one offset, which goes to the outermost node."""
        if node.kind == CursorKind.CALL_EXPR:
            self.calls.setdefault(end(node) - 1, node)
            if node.spelling in ERROR_FUNCTIONS:
                self.error_calls.setdefault(start(node), node)
        if node.kind in SUBSTATEMENTS:
            for statement in children[SUBSTATEMENTS[node.kind]]:
                self.statements.setdefault(start(statement), statement)
        if node.kind == CursorKind.COMPOUND_STMT:
            earlier = [self.previous.get(start(node)), *children]
            for before, statement in zip(earlier, children, strict=False):
                self.previous.setdefault(start(statement), before)
        if node.kind in CONDITIONS:
            self.conditions.setdefault(start(node), children[CONDITIONS[node.kind]])
        if not node.kind.is_expression():
            for child in children:
                if child.kind.is_expression():
                    self.full_expressions.setdefault(start(child), child)

    def find(self, point: Location, places: dict[int, Cursor], what: str) -> int:
        """The location's offset. Without a column, that is the first fitting one on the line."""
        if not 1 <= point.line <= len(self.lines):
            raise Invalid(f"{point}: there is no such line")
        line, first = self.lines[point.line - 1], sum(map(len, self.lines[: point.line - 1]))
        offsets = [at for at, byte in enumerate(line, first) if not 0x80 <= byte < 0xC0]
        if point.column is not None:
            offsets = offsets[point.column - 1 : point.column]
        for offset in offsets:
            if offset in places:
                return offset
        raise Invalid(f"{point}: it does not point at {what}")

    def is_missing(self, function: str) -> bool:
        """Whether neither the program nor the C library has a body for it."""
        is_provided = function.startswith("__builtin_") or any(
            hasattr(library, function) for library in LIBRARIES
        )
        return function in self.undefined and not is_provided

    def result_type(self, function: str) -> str:
        """As C that needs no declarations."""
        result = self.undefined[function].result_type.get_canonical()
        names = {TypeKind.POINTER: "void *", TypeKind.ENUM: "int", TypeKind.RECORD: "void"}
        return names.get(result.kind, str(result.spelling))
