"""A page and its results, as the executed notebook from which Jupyter Book makes HTML."""

import json
from html import escape
from typing import Any

from .markup import for_site
from .notebooks import Notebook, code_cell, markdown_cell, notebook
from .pages import Book, Page


def executed_notebook(
    page: Page, result: dict[str, Any], book: Book, activities: list[str], *, partial: bool
) -> Notebook:
    cells = []
    for cell in page.cells:
        if not cell.is_code:
            cells.append(markdown_cell(for_site(cell.text, page, book, activities, partial=partial)))
        elif not cell.is_check:
            outputs = [
                _output(output, page, cell.alt, f"figure-{cell.line}-{index}")
                for index, output in enumerate(result["outputs"][str(cell.line)])
            ]
            cells.append(code_cell(cell.text, {"tags": sorted(cell.tags)}, outputs))
    return notebook(cells)


def _output(output: dict[str, Any], page: Page, alt: str, name: str) -> dict[str, Any]:
    if output["kind"] == "text":
        return {"output_type": "stream", "name": "stdout", "text": output["text"]}
    markup = figure_html(output, f"{page.root}_frames/{page.path.stem}/", alt, name)
    return {"output_type": "display_data", "metadata": {}, "data": {"text/html": markup}}


def figure_html(output: dict[str, Any], folder: str, alt: str, name: str) -> str:
    """A picture, and under it the sliders that _static/book.js brings to life."""
    sliders, start = output.get("sliders", []), 0
    for slider in sliders:
        start = start * len(slider["texts"]) + slider["start"]
    files = [folder + frame for frame in output["frames"]]
    width, height = output["size"]
    image = (
        f'<div class="frame"><img src="{escape(files[start])}" alt="{escape(alt)}" '
        f'width="{width}" height="{height}" loading="lazy"></div>'
    )
    if not sliders:
        return f'<div class="picture">{image}</div>'
    controls = "".join(_slider_html(slider, f"{name}-{index}") for index, slider in enumerate(sliders))
    return (
        f'<div class="picture explorer" data-frames="{escape(json.dumps(files))}">{image}'
        f'<div class="sliders">{controls}</div></div>'
    )


def _slider_html(slider: dict[str, Any], name: str) -> str:
    texts, start = slider["texts"], slider["start"]
    shown, widest = escape(texts[start]), max(map(len, texts))
    return (
        f'<label for="{name}">{escape(slider["label"])}</label>'
        f'<input id="{name}" type="range" min="0" max="{len(texts) - 1}" value="{start}" autocomplete="off" '
        f'aria-valuetext="{shown}" data-texts="{escape(json.dumps(texts))}">'
        # The value's box is as wide as its longest text, or the track would shift under the pointer.
        f'<output for="{name}" style="--characters: {widest}">{shown}</output>'
    )
