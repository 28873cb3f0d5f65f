"""Pages as notebooks for plain JupyterLab. Needs nothing beyond the standard library."""

import ast
import re
from pathlib import Path
from typing import Any

from .._course import book_dir
from .markup import for_notebook
from .pages import LABEL, Book, Cell, Page, page_paths, read_page

Notebook = dict[str, Any]


def chapter_notebooks(source: Path | None = None) -> dict[str, Notebook]:
    """Every chapter and appendix as a notebook's JSON, by file name and in reading order.

    They link to one another as neighbours in one folder, and to ../exercises/NAME/NAME.ipynb.
    """
    source = source or book_dir()
    book = Book([read_page(path, source) for path in page_paths(source)])
    return {f"{page.path.stem}.ipynb": to_notebook(page, book) for page in book.pages if page.number}


def to_notebook(page: Page, book: Book) -> Notebook:
    cells = []
    for cell in page.cells:
        if not cell.is_code:
            # A labelled section starts a cell with the label as its id, to which JupyterLab can scroll.
            for text in filter(str.strip, re.split(r"^(?=\([\w-]+\)=)", cell.text, flags=re.MULTILINE)):
                label = LABEL.match(text)
                plain = markdown_cell(for_notebook(text.strip("\n"), page, book))
                cells.append(plain | ({"id": label[1]} if label else {}))
        elif not cell.is_check:
            folded = cell.tags & {"hide-input", "remove-input"}
            cells.append(code_cell(_quiet(cell), {"jupyter": {"source_hidden": True}} if folded else {}))
    return notebook(cells)


def notebook(cells: list[dict[str, Any]]) -> Notebook:
    return {
        "cells": [{"id": f"cell-{index}", **cell} for index, cell in enumerate(cells)],
        "metadata": {
            "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
            "language_info": {"name": "python", "pygments_lexer": "python"},
        },
        "nbformat": 4,
        "nbformat_minor": 5,
    }


def markdown_cell(text: str) -> dict[str, Any]:
    return {"cell_type": "markdown", "metadata": {}, "source": text}


def code_cell(text: str, metadata: dict[str, Any], outputs: list[Any] | None = None) -> dict[str, Any]:
    cell = {"cell_type": "code", "execution_count": None, "metadata": metadata, "source": text}
    return {**cell, "outputs": outputs or []}


def _quiet(cell: Cell) -> str:
    """A figure's cell ends in a semicolon, so that Jupyter does not print what its last call returned."""
    body = ast.parse(cell.text).body
    if not cell.alt or not body or not isinstance(body[-1], ast.Expr):
        return cell.text
    lines = cell.text.encode().split(b"\n")
    row, column = (body[-1].end_lineno or 1) - 1, body[-1].end_col_offset
    if not lines[row][column:].startswith(b";") and not ast.unparse(body[-1]).startswith("explore("):
        lines[row] = lines[row][:column] + b";" + lines[row][column:]
    return b"\n".join(lines).decode()
