"""Answers as plain JSON, so that nothing a student wrote is run by whoever judges it."""

import base64
import math
import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np

_MOST_NUMBERS = 2_000_000
_MOST_ITEMS = 100_000
_DEEPEST = 8


class Unreadable:
    """Stands for an object that is neither numbers nor text. It equals no answer."""

    def __init__(self, description: str) -> None:
        self.description = description

    def __repr__(self) -> str:
        return self.description


def encode(value: Any, depth: int = 0) -> Any:
    """Numbers and arrays become their float64 bytes, which keeps NaN and every digit."""
    if value is None:
        return None
    if isinstance(value, str):
        return str(value)[:1000]
    if depth < _DEEPEST:
        if isinstance(value, Mapping) and len(value) <= _MOST_ITEMS:
            return {"items": {str(key): encode(item, depth + 1) for key, item in value.items()}}
        if isinstance(value, list | tuple | set | frozenset | range) and len(value) <= _MOST_NUMBERS:
            if all(type(item) in (float, np.float64) for item in value):
                return encode(np.array(list(value), dtype=float))
            return [encode(item, depth + 1) for item in value]
        if isinstance(value, numbers.Real) and not isinstance(value, bool):
            value = np.float64(float(value))
        if isinstance(value, np.ma.MaskedArray):
            value = np.ma.filled(value.astype(float), np.nan)
        if isinstance(value, bool) or hasattr(type(value), "__array__"):
            array = np.asarray(value)
            if array.size > _MOST_NUMBERS:
                return {"other": f"an array of shape {array.shape}, too large to check"}
            if array.dtype.kind in "biuf":
                text = base64.b64encode(array.astype("<f8").tobytes()).decode("ascii")
                return {"shape": list(array.shape), "float64": text, "boolean": array.dtype.kind == "b"}
            if array.dtype.kind in "OU":
                return encode(array.tolist(), depth + 1)
            return {"other": f"an array of {array.dtype}"}
    return {"other": f"an object of type {type(value).__name__}"}


def decode(data: Any, depth: int = 0) -> Any:
    """The reverse of `encode`. Malformed data raises ValueError, TypeError or KeyError."""
    if depth > _DEEPEST + 1:
        raise ValueError("The answer is nested too deeply.")
    if data is None or isinstance(data, str):
        return data
    if isinstance(data, list):
        return [decode(item, depth + 1) for item in data]
    if "items" in data:
        return {key: decode(item, depth + 1) for key, item in dict(data["items"]).items()}
    if "other" in data:
        return Unreadable(str(data["other"])[:200])
    array = np.frombuffer(base64.b64decode(data["float64"]), dtype="<f8").reshape(data["shape"])
    return array.astype(bool if data["boolean"] else float)[()]


def show(value: Any) -> str:
    """A short text for a case's entry or an answer."""
    if isinstance(value, np.ndarray | np.generic):
        if value.dtype.kind not in "biuf":
            return str(value)[:300]
        text = np.array2string(
            np.asarray(value),
            threshold=40,
            edgeitems=2,
            separator=", ",
            formatter={"float_kind": "{:.6g}".format},
        )
        return f"{text}, shape {value.shape}" if value.size > 40 else text
    if isinstance(value, float):
        return f"{value:.6g}" if math.isfinite(value) else str(value)
    if isinstance(value, list | tuple):
        items = [show(item) for item in value[:8]] + ["..."] * (len(value) > 8)
        return "(" + (",\n " if any("\n" in item for item in items) else ", ").join(items)[:2000] + ")"
    if isinstance(value, dict):
        return (
            "{" + ", ".join(f"{key!r}: {show(item)}" for key, item in list(value.items())[:12])[:2000] + "}"
        )
    if isinstance(value, np.random.Generator):
        return "a random generator"
    if callable(value) and hasattr(value, "__name__"):
        return f"the function {value.__name__}"
    return repr(value)[:300]
