"""Small mechanical changes to a solution: a sign, an operator, a factor, an index off by one."""

import ast
import copy
import re

_OPERATORS = {
    ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult, ast.FloorDiv: ast.Mult,
    ast.Pow: ast.Mult, ast.BitAnd: ast.BitOr, ast.BitOr: ast.BitAnd, ast.And: ast.Or, ast.Or: ast.And,
    ast.Lt: ast.Gt, ast.LtE: ast.GtE, ast.Gt: ast.Lt, ast.GtE: ast.LtE, ast.Eq: ast.NotEq, ast.NotEq: ast.Eq,
}  # fmt: skip
_PAIRS = [
    "min max",
    "minimum maximum",
    "argmin argmax",
    "sum mean",
    "cos sin",
    "zeros ones",
    "floor ceil",
    "std var",
]
_OPPOSITES = {a: b for pair in _PAIRS for a, b in (pair.split(), pair.split()[::-1])}
_DROPPED = {"sqrt", "abs", "exp", "log", "radians", "cumsum"}


def _with(node, **fields):
    changed = copy.copy(node)
    vars(changed).update(fields)
    return changed


def _changes(node):
    if isinstance(node, ast.BinOp | ast.AugAssign | ast.BoolOp) and type(node.op) in _OPERATORS:
        yield _with(node, op=_OPERATORS[type(node.op)]())
    elif isinstance(node, ast.Compare) and type(node.ops[0]) in _OPERATORS:
        yield _with(node, ops=[_OPERATORS[type(node.ops[0])](), *node.ops[1:]])
    elif isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub | ast.Invert | ast.Not):
        yield node.operand
    elif isinstance(node, ast.Constant) and type(node.value) is int:
        yield ast.Constant(node.value + 1)
    elif isinstance(node, ast.Constant) and type(node.value) is float:
        yield ast.Constant(2 * node.value or 1.0)
    elif isinstance(node, ast.Attribute) and node.attr == "T":
        yield node.value
    elif isinstance(node, ast.Attribute) and node.attr in _OPPOSITES:
        yield _with(node, attr=_OPPOSITES[node.attr])
    elif isinstance(node, ast.Call) and len(node.args) == 1:
        if ast.unparse(node.func).rpartition(".")[2] in _DROPPED:
            yield node.args[0]
    elif isinstance(node, ast.Return) and isinstance(node.value, ast.Tuple):
        for index, item in enumerate(node.value.elts):
            items = [*node.value.elts[:index], _doubled(item), *node.value.elts[index + 1 :]]
            yield _with(node, value=_with(node.value, elts=items))
    elif isinstance(node, ast.Return) and node.value:
        yield _with(node, value=_doubled(node.value))


def _doubled(node):
    return ast.BinOp(ast.Constant(2), ast.Mult(), node)


def _slots(node):
    """Each node below this one, with a function that puts another in its place."""
    for field, value in ast.iter_fields(node):
        for index, child in enumerate(value) if isinstance(value, list) else [(None, value)]:
            if isinstance(child, ast.AST):
                holder, key = (vars(node), field) if index is None else (value, index)
                yield child, lambda new, holder=holder, key=key: holder.__setitem__(key, new)
                yield from _slots(child)


def mutants(source):
    """A dictionary from each mutant's changed line to its whole cell. Only solution regions are changed."""
    inside = set()
    for region in re.finditer(r"### BEGIN SOLUTION.*?### END SOLUTION", source, re.DOTALL):
        inside.update(
            range(source.count("\n", 0, region.start()) + 1, source.count("\n", 0, region.end()) + 1)
        )
    tree = ast.parse(source)
    original = ast.unparse(tree).splitlines()
    found = {}
    for node, put in list(_slots(tree)):
        for changed in _changes(node) if getattr(node, "lineno", 0) in inside else ():
            put(changed)
            text = ast.unparse(tree)
            put(node)
            line = next(
                new for old, new in zip(original, text.splitlines(), strict=True) if old != new
            ).strip()
            while line in found:
                line += " (again)"
            found[line] = text
    return found
