"""A variogram model to and from text. The text is parsed, and never run."""

import ast
import re
from typing import Any

from .. import models
from ..data._errors import printable
from ..models import Model

_FAMILIES = {
    name.lower(): getattr(models, name)
    for name in models.__all__
    if name not in ("Model", "Nested", "Coregionalisation")
}
_HINT = (
    "Name a family (spherical, exponential, gaussian, matern, power, ...) "
    'or paste a model such as "Nugget(0.05) + Spherical(sill=0.59, scale=897)".'
)


def parse_model(text: str) -> Model | list[type[Model]]:
    """A whole model, or the families to fit, which always include a nugget.

    >>> [family.__name__ for family in parse_model("spherical")]
    ['Nugget', 'Spherical']
    >>> parse_model("model = ge.Nugget(1) + ge.Spherical(sill=4, scale=120)").sill
    5.0
    """
    source = re.sub(r"^\s*model\s*=|\bge\.", "", text).strip()
    if "(" not in source:
        families = [_family(name.strip()) for name in source.split("+")]
        if models.Zonal in families:
            raise ValueError(f"--model: a zonal structure cannot be fitted. {_HINT}")
        return families if models.Nugget in families else [models.Nugget, *families]
    try:
        model = _evaluate(ast.parse(source, mode="eval").body)
    except (SyntaxError, TypeError, RecursionError, OverflowError) as error:
        cause = error.msg if isinstance(error, SyntaxError) else error
        raise ValueError(f"--model: {cause}. {_HINT}") from None
    if not isinstance(model, Model):
        raise ValueError(f"--model: this is only a number. {_HINT}")
    return model


def as_python(model: Model) -> str:
    """The model as it is typed after `import geostat_edu as ge`."""
    return re.sub(r"\b(?=[A-Z]\w+\()", "ge.", repr(model))


def rounded(model: Model) -> Model:
    """A fitted model cut to the digits that it prints with, so that pasting it gives the same map."""
    short = parse_model(repr(model))
    assert isinstance(short, Model)
    return short


def _family(name: str) -> type[Model]:
    key = re.sub("[-_ ]", "", name.lower().replace("é", "e"))
    if key not in _FAMILIES:
        raise ValueError(f"--model: there is no model {printable(name)!r}. {_HINT}")
    return _FAMILIES[key]


def _evaluate(node: ast.expr) -> Any:
    match node:
        case ast.Constant(value=int() | float() as number):
            return number
        case ast.UnaryOp(op=ast.USub()):
            return -_evaluate(node.operand)
        case ast.BinOp(op=ast.Add()):
            return _evaluate(node.left) + _evaluate(node.right)
        case ast.BinOp(op=ast.Mult()):
            return _evaluate(node.left) * _evaluate(node.right)
        case ast.Call(func=ast.Name(id=name)):
            keywords = {str(keyword.arg): _evaluate(keyword.value) for keyword in node.keywords}
            return _family(name)(*map(_evaluate, node.args), **keywords)
    raise TypeError(f"{printable(ast.unparse(node))!r} is neither a model nor a number")
