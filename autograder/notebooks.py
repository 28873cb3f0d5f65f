"""Reads a notebook as leniently as it can, and says why when it cannot."""

import ast
import json
import re
import warnings
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

LARGEST_NOTEBOOK = 200 * 10**6

_OTHER_FORMATS = {
    b"%PDF": "a PDF",
    b"PK\x03\x04": "an archive or an office document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"<": "a web page",
}
_CHECK = re.compile(r"""\bcheck\(\s*["']([^"'\n]+)["']""")


class UnreadableError(Exception):
    """The message completes a sentence that begins with the file's name."""


@dataclass(frozen=True)
class Cell:
    kind: str
    source: str
    id: str = ""
    nbgrader: dict[str, Any] = field(default_factory=dict)
    pictures: dict[str, Any] = field(default_factory=dict)
    """Those pasted into a text cell."""

    @property
    def grade_id(self) -> str:
        return str(self.nbgrader.get("grade_id") or "")

    @cached_property
    def essence(self) -> str:
        """The source, less the white space that editors change."""
        return "\n".join(line.rstrip() for line in self.source.splitlines() if line.strip())

    @cached_property
    def questions(self) -> list[str]:
        """The ids that it checks."""
        return _CHECK.findall(self.source) if self.kind == "code" else []

    @cached_property
    def _tree(self) -> ast.Module | None:
        if self.kind != "code" or len(self.source) > 10**6:
            return None
        try:
            with warnings.catch_warnings(action="ignore"):
                return ast.parse(re.sub(r"(?m)^([ \t]*)[%!].*", r"\1pass", self.source))
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            return None

    @property
    def is_prose(self) -> bool:
        """Text, or words typed into a code cell: comments alone, a bare string, or what is not Python."""
        statements = self._tree.body if self._tree else []
        return bool(self.essence) and all(
            isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)
            for statement in statements
        )

    def does_the_same_as(self, other: "Cell") -> bool:
        """Whether they differ at most in comments and layout."""
        if self.essence == other.essence:
            return True
        try:
            return bool(self._tree and other._tree and ast.dump(self._tree) == ast.dump(other._tree))
        except (RecursionError, ValueError):
            return False

    @cached_property
    def names(self) -> set[str]:
        """The functions and variables that it defines for later cells."""
        if self._tree is None:
            found = re.findall(r"(?m)^(?:def (\w+)|(\w+) *=)", self.source if self.kind == "code" else "")
            return {function or variable for function, variable in found}
        names: set[str] = set()
        pending: list[ast.AST] = [self._tree]
        while pending:
            node = pending.pop()
            if isinstance(node, ast.FunctionDef | ast.ClassDef):
                names.add(node.name)
            elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                names.add(node.id)
            elif not isinstance(node, ast.Lambda | ast.comprehension):
                pending.extend(ast.iter_child_nodes(node))
        return names


@dataclass(frozen=True)
class Notebook:
    cells: list[Cell]
    repairs: list[str]


def read_notebook(content: bytes) -> Notebook:
    if len(content) > LARGEST_NOTEBOOK:
        raise UnreadableError(f"is larger than {LARGEST_NOTEBOOK // 10**6} MB")
    if not content.strip():
        raise UnreadableError("is empty")
    for signature, kind in _OTHER_FORMATS.items():
        if content.lstrip()[:8].startswith(signature):
            raise UnreadableError(f"is {kind}, not a notebook")
    repairs = []
    encoding: str = json.detect_encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        encoding = "Windows-1252"
        text = content.decode(encoding, "replace")
    if encoding == "utf-8-sig":
        repairs.append("The file began with a byte-order mark, which was ignored.")
    elif encoding != "utf-8":
        repairs.append(f"The file was not saved as UTF-8, and was read as {encoding}.")
    try:
        document = json.loads(text, strict=False)
    except (ValueError, RecursionError):
        if text.lstrip().startswith("{"):
            raise UnreadableError("is cut short or damaged: its JSON cannot be read") from None
        raise UnreadableError("is not a notebook") from None
    if not isinstance(document, dict) or not isinstance(document.get("cells"), list):
        raise UnreadableError("is not a notebook: it has no cells")
    return Notebook([_cell(raw) for raw in document["cells"] if isinstance(raw, dict)], repairs)


def _cell(raw: dict[str, Any]) -> Cell:
    source = raw.get("source") or ""
    source = "".join(map(str, source)) if isinstance(source, list) else str(source)
    return Cell(
        kind=str(raw.get("cell_type")),
        source=source.encode("utf-8", "replace").decode("utf-8").replace("\r\n", "\n"),
        id=str(raw.get("id") or ""),
        nbgrader=_mapping(_mapping(raw.get("metadata")).get("nbgrader")),
        pictures=_mapping(raw.get("attachments")),
    )


def _mapping(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}
