"""Find what separates the cells of a text table."""

import csv
import re
from collections import Counter
from itertools import islice
from typing import NamedTuple

from ._errors import FileError, option
from ._numbers import is_number
from ._text import lines_of

COMMENT_MARKS = ("#", "//", "%", "!")
SEPARATORS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " "}

_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|([^ \t\r\n]+)')


class _Fit(NamedTuple):
    """How well a separator explains the lines; better fits compare greater."""

    has_header: bool
    share_in_numbers: float
    width: int


def split_on_spaces(line: str) -> list[str]:
    if line.isascii() and '"' not in line:
        return line.split()
    return [bare or quoted.replace('""', '"') for quoted, bare in _WORD.findall(line)]


def named_separator(name: str) -> str:
    separator = SEPARATORS.get(name.lower(), "\t" if name == r"\t" else name)
    if len(separator) != 1 or separator in '"\r\n':
        raise FileError(f"{option('separator')} takes one character, or one of {', '.join(SEPARATORS)}.")
    return separator


def detect_separator(text: str) -> str:
    """The separator under which the rows match a header, and most digits fall in whole numbers.

    `csv.Sniffer` looks only for a steady count of some character, so titles and decimal commas mislead it.
    """
    if declared := re.match(r'"?sep=(.)"?[\r\n]', text, re.IGNORECASE):
        return declared[1]
    lines = [line[:20_000] for line in islice(lines_of(text[:500_000]), 2000) if not line.isspace()]
    lines = ([line for line in lines if not line.lstrip().startswith(COMMENT_MARKS)] or lines)[:200]
    fits = {separator: fit for separator in SEPARATORS.values() if (fit := _fit(lines, separator))}
    spaces = fits.pop(" ", None)
    if not fits:
        return " " if spaces else ","
    best = max(fits, key=fits.__getitem__)
    if spaces is None or spaces[:2] <= fits[best][:2]:
        return best
    if not fits[best].has_header:
        return " " if spaces.share_in_numbers >= fits[best].share_in_numbers else best
    # Spaces also part the words of names and dates, so against a header they must do plainly better.
    last = [split_on_spaces(line) for line in lines[len(lines) // 2 :]]
    numbers = [is_number(cell) for row in last for cell in row]
    regular = len(set(map(len, last))) == 1 and sum(numbers) > 0.7 * len(numbers)
    return " " if regular and fits[best].share_in_numbers < 0.5 else best


def _fit(lines: list[str], separator: str) -> _Fit | None:
    if separator == " ":
        rows = [split_on_spaces(line) for line in lines]
    else:
        try:
            rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
        except csv.Error:
            return None
    body = rows[len(rows) // 2 :]
    split = [row for row in body if len(row) > 1]
    if len(split) < len(body) / 2 or not split:
        return None
    width = Counter(map(len, split)).most_common(1)[0][0]
    filled = Counter(sum(map(bool, row)) for row in split).most_common(1)[0][0]
    worded = (row for row in rows if any(map(str.isalpha, "".join(row))) and not any(map(is_number, row)))
    has_header = any(len(row) >= max(2, filled - 1) for row in worded)
    digits = [(sum(map(str.isdigit, cell)), is_number(cell)) for row in body for cell in row]
    share = sum(count for count, whole in digits if whole) / max(1, sum(count for count, _ in digits))
    return _Fit(has_header, share, width)
