"""Comparing a decoded answer with the right one, whose type says how to read it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ._plain import Unreadable

_NOISE = 1e-9
_ZERO = 1e-14  # a right answer this small is itself the rounding of a zero


class WrongForm(ValueError):
    """The answer has not the type or shape that was asked for."""


def _describe(value: Any) -> str:
    if isinstance(value, np.ndarray) and value.ndim:
        return f"an array of shape {value.shape}"
    if isinstance(value, bool | np.bool_):
        return "True or False"
    if isinstance(value, tuple | list):
        return f"a sequence of {len(value)} items"
    if isinstance(value, Mapping):
        return "a dictionary with the keys " + ", ".join(repr(key) for key in list(value)[:12])[:300]
    if isinstance(value, Unreadable) or value is None:
        return repr(value)
    return "text" if isinstance(value, str) else "a single number"


def conform(got: Any, right: Any, any_shape: bool = False) -> Any:
    """`got` in the form of `right`: a list may serve for an array, and an array for a tuple."""
    if isinstance(right, Mapping):
        if isinstance(got, dict) and got.keys() == {str(key) for key in right}:
            return {key: conform(got[str(key)], item, any_shape) for key, item in right.items()}
    elif isinstance(right, tuple):
        if (isinstance(got, list | tuple) or np.ndim(got) > 0) and len(got) == len(right):
            return tuple(conform(item, wanted, any_shape) for item, wanted in zip(got, right, strict=True))
    elif isinstance(right, str):
        if isinstance(got, str):
            return got
    else:
        right = np.asarray(right)[()]
        try:
            array = np.asarray(got)
        except ValueError:
            array = np.asarray(None)
        if array.dtype.kind in "biuf":
            got = array[()]
            fits = array.ndim == right.ndim if any_shape else array.shape == right.shape
            # False is not the number zero.
            if fits and (array.ndim or array.dtype.kind != "b" or right.dtype.kind == "b"):
                return got if array.dtype.kind == right.dtype.kind == "b" else array.astype(float)[()]
    raise WrongForm(f"I expected {_describe(right)}, and got {_describe(got)}.")


def agree(got: Any, right: Any, rtol: float, atol: float) -> bool:
    """Whether a conformed answer is the right one. NaN agrees only where the right answer is NaN."""
    if isinstance(right, Mapping):
        return all(agree(got[key], right[key], rtol, atol) for key in right)
    if isinstance(right, tuple):
        return all(agree(item, wanted, rtol, atol) for item, wanted in zip(got, right, strict=True))
    if isinstance(right, str):
        return got.strip().casefold() == right.casefold()
    got, right = np.asarray(got, dtype=float), np.asarray(right, dtype=float)
    if got.shape != right.shape:
        return False
    finite = np.isfinite(right)
    size = np.abs(right[finite])
    # Where the right answer is zero, another order of operations leaves rounding noise.
    largest = size.max(initial=0)
    slack = atol + rtol * size + _NOISE * (largest if largest > _ZERO else 1)
    if not (np.abs(got[finite] - right[finite]) <= slack).all():
        return False
    return bool(finite.all()) or np.array_equal(got[~finite], right[~finite], equal_nan=True)


def resemblance(got: list[Any], right: list[Any]) -> str:
    """What can be said of conformed answers, one a case, that match no known mistake."""
    if isinstance(right[0], Mapping | tuple | str):
        return ""
    if any(np.shape(one) != np.shape(other) for one, other in zip(got, right, strict=True)):
        return ""
    ours, theirs = (np.concatenate([np.ravel(item) for item in side]).astype(float) for side in (right, got))
    finite = np.isfinite(ours)
    if not np.array_equal(theirs[~finite], ours[~finite], equal_nan=True):
        return "Look again at the entries that have no finite value: the question says what goes there."
    ours, theirs = ours[finite], theirs[finite]
    if not np.isfinite(theirs).all():
        return "It holds NaN or infinity: look for a division by zero, or the root of a negative number."
    if not ours.any():
        return ""
    if np.allclose(theirs, ours, rtol=2e-3, atol=0):
        return "It is very close: do not round, and look for a small term that is missing."
    if np.allclose(theirs, -ours, atol=0):
        return "It has the opposite sign."
    factor = theirs @ ours / (ours @ ours)
    if np.count_nonzero(ours) > 1 and factor and np.allclose(theirs, factor * ours, atol=0):
        return "It is off by a constant factor."
    return ""


def as_choice(value: Any, right: Any, options: set[str]) -> Any:
    """A choice in the form of `right`, whatever its case, order or container."""
    if isinstance(right, Mapping):
        if not isinstance(value, dict) or value.keys() != {str(key) for key in right}:
            raise WrongForm(f"I expected {_describe(right)}, and got {_describe(value)}.")
        return {key: as_choice(value[str(key)], item, options) for key, item in right.items()}
    if isinstance(right, set | frozenset):
        items = value if isinstance(value, list) or np.ndim(value) else [value]
        return frozenset(as_choice(item, "", options) for item in items)
    if isinstance(value, np.floating | np.bool_):
        value = f"{value:g}" if isinstance(value, np.floating) else str(value)
    for option in options:
        if isinstance(value, str) and value.strip().casefold() == option.casefold():
            return option
    raise WrongForm(f"Answer with one of {', '.join(map(repr, sorted(options)))}.")
