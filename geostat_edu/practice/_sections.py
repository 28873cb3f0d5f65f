"""From a label such as "ch09-system" to the place in the book."""

import re
from dataclasses import dataclass
from functools import cache

from .._course import book_dir

_PARTS = {
    "foundations": "01-interpolation 02-probability 03-random-processes 04-stationarity",
    "variography": "05-experimental-variogram 06-fitting 07-anisotropy",
    "kriging": "08-interpolation-by-simulation 09-ordinary-kriging 10-properties 11-simple-kriging "
    "12-block-kriging 13-drift 14-cokriging 15-beyond",
    "simulation": "16-cross-validation 17-bayesian-optimisation 18-unconditional-simulation "
    "19-conditional-simulation",
    "theory": "20-transitive-methods 21-support 22-drift-and-variogram 23-cokriging-and-regression",
    "appendices": "a-continuity b-counter-examples c-notation d-other-packages e-reference f-credits",
}
_PAGES = {
    name.partition("-")[0]: f"{part}/{name}" for part, names in _PARTS.items() for name in names.split()
}


@dataclass(frozen=True)
class Section:
    """`page` is such as "kriging/09-ordinary-kriging", and is empty for a label that is not the book's."""

    label: str
    page: str
    title: str

    def url(self, book: str) -> str:
        """The section's address in the book published at `book`."""
        return f"{book.rstrip('/')}/{self.page}.html#{self.label}"


@cache
def find_section(label: str) -> Section:
    """The section with this label. Any other text, such as an instructor's "Lecture 3", is its own title."""
    match = re.match(r"ch(\d\d)|app-([a-z])\b", label)
    if not match or (key := match[1] or match[2]) not in _PAGES:
        return Section(label, "", label)
    title = f"chapter {int(key)}" if match[1] else f"appendix {key.upper()}"
    source = book_dir() / f"{_PAGES[key]}.md"
    text = source.read_text(encoding="utf-8") if source.exists() else ""
    if heading := re.search(rf"^\({re.escape(label)}\)=\s+#+ (.+)$", text, re.MULTILINE):
        title += f", “{heading[1].strip()}”"
    return Section(label, _PAGES[key], title)
