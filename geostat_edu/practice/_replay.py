"""Finding what an answer was computed from, so that it can be computed again from right earlier answers."""

import ast
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple


class Statement(NamedTuple):
    code: CodeType
    reads: frozenset[str]
    binds: frozenset[str]  # given a new value, whatever they held
    changes: frozenset[str]  # perhaps given a new value, or changed in place
    imports: bool


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


def reach(names: Iterable[str], namespace: Mapping[str, Any], stop: Collection[str] = ()) -> set[str]:
    """These names, and those that the notebook's functions and classes among them mention, at any depth."""
    found: set[str] = set()
    waiting = list(names)
    while waiting:
        name = waiting.pop()
        if name not in found:
            found.add(name)
            value = None if name in stop else namespace.get(name)
            for member in vars(value).values() if isinstance(value, type) else [value]:
                if isinstance(member, FunctionType) and member.__globals__ is namespace:
                    waiting.extend(_names_in(member.__code__))
    return found


def _root(node: ast.AST) -> Iterator[str]:
    """The variable behind `a[i].b`."""
    while isinstance(node, ast.Attribute | ast.Subscript):
        node = node.value
    if isinstance(node, ast.Name):
        yield node.id


def _changes(node: ast.AST) -> Iterator[str]:
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        yield node.name
    elif isinstance(node, ast.Name | ast.Attribute | ast.Subscript) and isinstance(node.ctx, ast.Store):
        yield from _root(node)
    elif not isinstance(node, ast.Lambda | ast.comprehension):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
            called = node.value.func
            if isinstance(called, ast.Attribute):  # results.append(x)
                yield from _root(called)
                if called.attr in ("fill_diagonal", "at", "put", "copyto", "shuffle") and node.value.args:
                    yield from _root(node.value.args[0])
        for child in ast.iter_child_nodes(node):
            yield from _changes(child)


def _reads(node: ast.AST) -> Iterator[str]:
    for child in ast.walk(node):
        if isinstance(child, ast.Name) and isinstance(child.ctx, ast.Load):
            yield child.id


def _binds(node: ast.stmt) -> Iterator[str]:
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        yield node.name
    for target in node.targets if isinstance(node, ast.Assign) else []:
        for item in target.elts if isinstance(target, ast.Tuple | ast.List) else [target]:
            if isinstance(item, ast.Name):
                yield item.id


@lru_cache(maxsize=1024)
def _statements(cell: str) -> tuple[Statement, ...]:
    found = []
    try:
        for top in ast.parse(cell).body:
            opened = isinstance(top, ast.With) and "stand_ins" in ast.unparse(top.items[0])
            for node in top.body if opened and isinstance(top, ast.With) else [top]:
                code = compile(ast.Module([node], []), "<notebook>", "exec")
                reads = set(_reads(node)) & set(
                    _names_in(code)
                )  # A function's locals are not the notebook's.
                imports = isinstance(node, ast.Import | ast.ImportFrom)
                binds, changes = frozenset(_binds(node)), frozenset(_changes(node))
                found.append(Statement(code, frozenset(reads), binds, changes, imports))
    except (SyntaxError, ValueError, RecursionError):
        return ()
    return tuple(found)


def lineage(
    names: Iterable[str], cells: Sequence[str], namespace: Mapping[str, Any], stop: Collection[str] = ()
) -> tuple[list[Statement], set[str]]:
    """The statements of `cells` that led to `names`, in order, and every name that they read.

    The search goes no further back than the names in `stop`.
    """
    modules = {key for key, value in namespace.items() if isinstance(value, ModuleType)}
    needed, read, kept = set(names), set(), []
    for statement in reversed([found for cell in cells for found in _statements(cell)]):
        if statement.changes & needed:
            kept.append(statement)
            reads = reach(statement.reads, namespace, stop)
            read |= reads
            needed = ((needed - statement.binds) | reads) - modules - set(stop)
    return kept[::-1], read
