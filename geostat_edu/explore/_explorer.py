"""What an explorer is: a drawing function, and the values that each of its arguments may take."""

import inspect
import itertools
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np

# Where each slider stands, as an index into its values.
Position = tuple[int, ...]


@dataclass(frozen=True)
class Slider:
    """The values of one slider, with its label, its unit and the value at which it starts.

    `values` is a list, or a dictionary whose keys are shown and whose values are passed on; `start` is then a
    key. With no `start`, the slider begins at the drawing function's default, or else at its first value.

    >>> Slider([100, 200, 400], "Range a", unit="m", start=200).label
    'Range a'
    """

    values: Iterable[Any]
    label: str | None = None
    _: KW_ONLY
    unit: str = ""
    start: Any = None


@dataclass(frozen=True)
class Control:
    """A slider, checked and ready to show."""

    name: str
    label: str
    values: tuple[Any, ...]
    texts: tuple[str, ...]
    start: int


class Explorer:
    def __init__(self, draw: Callable[..., Any], sliders: Mapping[str, Any]) -> None:
        if not callable(draw):
            raise TypeError("explore needs the drawing function itself: explore(draw, ...), not draw(...).")
        if not sliders:
            raise ValueError("explore needs at least one slider, such as explore(draw, scale=[1, 2, 3]).")
        signature = inspect.signature(draw)
        try:
            signature.bind(**sliders)
        except TypeError as error:
            raise TypeError(f"The sliders must match the arguments of draw{signature}: {error}.") from None
        defaults = {name: parameter.default for name, parameter in signature.parameters.items()}
        self.draw = draw
        self.controls = [_control(name, given, defaults.get(name)) for name, given in sliders.items()]
        self.start: Position = tuple(control.start for control in self.controls)
        self.count = math.prod(len(control.values) for control in self.controls)

    def positions(self) -> list[Position]:
        """Every position, the last slider moving fastest."""
        return list(itertools.product(*(range(len(control.values)) for control in self.controls)))

    def arguments(self, position: Position) -> dict[str, Any]:
        return {c.name: c.values[index] for c, index in zip(self.controls, position, strict=True)}

    def describe(self, position: Position) -> str:
        return ", ".join(f"{c.name} = {c.texts[i]}" for c, i in zip(self.controls, position, strict=True))


def _control(name: str, given: Any, default: Any) -> Control:
    slider = given if isinstance(given, Slider) else Slider(given)
    if isinstance(slider.values, str) or not isinstance(slider.values, Iterable):
        raise TypeError(f"The slider {name} needs a list of values, such as {name}=[1, 2, 3].")
    keys = list(slider.values)
    values = tuple(slider.values.values() if isinstance(slider.values, Mapping) else keys)
    if len(values) < 2:
        raise ValueError(f"The slider {name} needs at least two values, but has {len(values)}.")
    start = _find(slider.start, keys) if slider.start is not None else (_find(default, values) or 0)
    if start is None:
        raise ValueError(f"The slider {name} cannot start at {slider.start!r}: choose one of its values.")
    unit = slider.unit if slider.unit in ("", "°", "%") else f" {slider.unit}"
    label = slider.label or name[0].upper() + name[1:].replace("_", " ")
    return Control(name, label, values, tuple(text + unit for text in _texts(keys)), start)


def _find(wanted: Any, values: Iterable[Any]) -> int | None:
    for index, value in enumerate(values):
        if isinstance(value, Real) and isinstance(wanted, Real):
            if math.isclose(value, wanted, abs_tol=1e-14):
                return index
        elif value is wanted or (isinstance(value, str) and isinstance(wanted, str) and value == wanted):
            return index
    return None


def _texts(values: list[Any]) -> list[str]:
    """The values as a reader sees them, with digits enough to tell them apart."""
    largest = max((abs(float(v)) for v in values if isinstance(v, Real) and math.isfinite(v)), default=0)
    signed = any(isinstance(value, Real) and value < 0 for value in values)

    def text(value: Any, digits: int) -> str:
        if isinstance(value, bool | np.bool_):
            return "yes" if value else "no"
        if isinstance(value, Integral):
            return str(value).replace("-", "−")
        if isinstance(value, Real):
            # A range through zero leaves 1e-17 where it means 0.
            number = 0.0 if signed and abs(float(value)) < 1e-14 * largest else float(value)
            return f"{float(f'{number:.{digits}g}'):.12g}".replace("-", "−").replace("inf", "∞")
        return getattr(value, "__name__", str(value))

    for digits in range(4, 13):
        texts = [text(value, digits) for value in values]
        if len(set(texts)) == len(texts):
            break
    return texts
