import os
from pathlib import Path

import pytest

from geostat_edu._book.pages import page_paths, read_page
from geostat_edu._course import book_dir

ROOT = Path(__file__).parents[2]
ONLY = os.environ.get("GEOSTAT_BOOK_PAGES", "").split() or None
PAGES = [read_page(path, book_dir()) for path in page_paths(book_dir(), ONLY and ["index", "09", *ONLY])]
ONLY = ONLY and [page.path.stem for page in PAGES]

# In one group, so that only one worker builds the site.
NEEDS_THE_SITE = [pytest.mark.slow, pytest.mark.xdist_group("book")]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.path.stem)
whole_book = pytest.mark.skipif(ONLY is not None, reason="GEOSTAT_BOOK_PAGES leaves part of the book out")


def write_page(folder, text, name="part/01-trial.md"):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return read_page(path, folder)


def cell(code, *options):
    return "\n".join(["", "```{code-cell} python", *options, "", code, "```", ""])
