"""Tests the numbers written in a page's prose against its code."""

import inspect
from decimal import Decimal

import numpy as np
from numpy.typing import ArrayLike

from .pages import NUMBER, Page


def numbers_in(text: str) -> set[str]:
    """The numbers of a text, without signs or separators of thousands."""
    for space in ("{,}", r"\,"):
        text = text.replace(space, ",")
    return {
        number.replace(",", "") for number in NUMBER.findall(text.replace("\\", " ").replace("times", " "))
    }


class Statements:
    def __init__(self, page: Page) -> None:
        self.page, self.cell = page, page.cells[0]
        self.numbers: list[str] = []
        self.errors: list[str] = []

    def stated(self, text: str, *values: ArrayLike) -> None:
        """The numbers in `text` are the values, rounded as written, and stand in the prose near this cell."""
        caller = inspect.stack(0)[1]
        where = f"{self.page.path.name}:{caller.lineno}"
        written = text.replace("−", "-").split()
        computed = np.concatenate([np.ravel(np.asarray(value, dtype=float)) for value in values])
        if len(written) != len(computed):
            self.errors.append(f"{where}: {len(written)} numbers stated, but the code gives {computed}")
            return
        nearby = numbers_in(self._nearby_prose())
        for number, value in zip(written, computed, strict=True):
            exact = Decimal(number.replace(",", ""))
            half_unit = 0.5 * 10.0 ** int(exact.as_tuple().exponent)
            digits = f"{abs(exact):f}"
            self.numbers.append(digits)
            if not abs(value - float(exact)) <= half_unit * (1 + 1e-6):
                self.errors.append(f"{where}: {number} is stated, but the code gives {value:.8g}")
            elif digits not in nearby:
                self.errors.append(
                    f"{where}: {number} is not in the prose between the checks around this one"
                )

    def _nearby_prose(self) -> str:
        cells = self.page.cells
        here = cells.index(self.cell)
        checks = [index for index, cell in enumerate(cells) if cell.is_check]
        start = max((index for index in checks if index < here), default=0)
        end = min((index for index in checks if index > here), default=len(cells))
        return "\n".join(cell.alt if cell.is_code else cell.text for cell in cells[start:end])
