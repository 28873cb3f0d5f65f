"""The engine's reference, as Markdown made from its signatures and docstrings."""

import functools
import importlib
import inspect
import re
import textwrap
from typing import Any

import geostat_edu

# Each module's heading, in the order of the course. A public name that none of them exports fails a test.
SECTIONS = {
    "interpolation": "Interpolation without probability",
    "propagation": "Error propagation",
    "processes": "Random processes",
    "variography": "Variography",
    "models": "Variogram models",
    "targets": "Grids and blocks",
    "kriging": "Kriging",
    "validation": "Validation",
    "optimisation": "Optimisation",
    "simulation": "Simulation",
    "transitive": "Transitive methods",
    "support": "Support",
    "data": "Data and files",
    "plots": "Plots",
    "explore": "Sliders",
}


def reference() -> str:
    parts = []
    for name, heading in SECTIONS.items():
        module = importlib.import_module(f"geostat_edu.{name}")
        parts.append(f"## {heading}")
        for public in sorted(module.__all__, key=str.swapcase):  # functions, then classes
            thing = getattr(module, public)
            if inspect.isclass(thing) or inspect.isfunction(thing):
                prefix = {"plots": "plots.", "explore": ""}.get(name, f"ge.{name}.")
                parts += _entry(
                    public, thing, "ge." if getattr(geostat_edu, public, None) is thing else prefix
                )
    return "\n\n".join(parts)


def _entry(name: str, thing: Any, prefix: str) -> list[str]:
    parts = [f"### `{name}`", f"```python\n{_call(prefix + name, thing)}\n```", markdown(thing.__doc__ or "")]
    if not inspect.isclass(thing):
        return parts
    # What a class has from a public parent is told once, there.
    public = [base for base in thing.__mro__[1:] if _is_public(base)]
    members = []
    for member, value in inspect.getmembers_static(thing):
        if member.startswith("_") or any(hasattr(base, member) for base in [*public, Exception]):
            continue
        value = getattr(value, "__func__", value)
        if isinstance(value, property | functools.cached_property) or inspect.isfunction(value):
            call = _call(f".{member}", value, width=1000) if callable(value) else f".{member}"
            summary = " ".join((inspect.getdoc(value) or "").split("\n\n")[0].split())
            members.append(f"- `{call}`" + (f": {_escape(summary)}" if summary else ""))
    if public:
        members.append(f"- Also the members of `{public[0].__name__}`.")
    return [*parts, "\n".join(members)]


def _is_public(kind: type) -> bool:
    package = ".".join(kind.__module__.split(".")[:2])
    return package.startswith("geostat_edu.") and kind.__name__ in getattr(
        importlib.import_module(package), "__all__", ()
    )


def _call(name: str, thing: Any, width: int = 76) -> str:
    """The signature with no types, which the docstring gives in words."""
    try:
        signature = inspect.signature(thing)
    except ValueError:
        return name
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in signature.parameters.values()
        if parameter.name not in ("self", "cls") and not parameter.name.startswith("_")
    ]
    return textwrap.fill(f"{name}{inspect.Signature(parameters)}", width, subsequent_indent="    ")


def markdown(docstring: str) -> str:
    """Examples and indented blocks keep their layout; the rest is prose."""
    blocks = []
    for block in re.split(r"\n\s*\n", inspect.cleandoc(docstring)):
        if block.lstrip().startswith(">>>"):
            blocks.append(f"```pycon\n{textwrap.dedent(block)}\n```")
        elif block.startswith("  ") or re.match(r"[\w ]+:\n    ", block):
            blocks.append(f"```text\n{textwrap.dedent(block)}\n```")
        else:
            blocks.append(_escape(block))
    return "\n\n".join(blocks)


def _escape(text: str) -> str:
    """Formulas are full of characters that Markdown would take for markup."""
    pieces = re.split(r"(`[^`]+`)", text)
    return "".join(p if p.startswith("`") else re.sub(r"([\\*_$<>\[\]{}|#~%])", r"\\\1", p) for p in pieces)
