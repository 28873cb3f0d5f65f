"""Verdicts as a student sees them: a card in a notebook, plain text elsewhere."""

import os
import re
import sys
from collections.abc import Sequence
from html import escape
from pathlib import Path

from ._judge import Verdict
from ._sections import find_section

_LOOKS = {
    "right": ("✓", "#1a9850"),
    "partial": ("◐", "#e69f00"),
    "unanswered": ("○", "#8a8f98"),
    "wrong": ("✗", "#d55e00"),
    "error": ("✗", "#d55e00"),
    "engine": ("✗", "#d55e00"),
}


def _emit(text: str, html: str, colour: str) -> None:
    ipython = sys.modules.get("IPython")
    if ipython is None or not hasattr(ipython.get_ipython(), "kernel"):
        print(text)
        return
    from IPython.display import display

    style = f"border-left: 4px solid {colour}; padding: 0.4em 0.9em; background-color: {colour}14"
    # Arrays and error messages hold dollars and backslashes that are not mathematics.
    card = f'<div class="tex2jax_ignore mathjax_ignore" style="{style}">{html}</div>'
    display({"text/plain": text, "text/html": card}, raw=True)


def _prose(text: str) -> str:
    return re.sub(r"`([^`]+)`", r"<code>\1</code>", escape(text))


def _link(label: str) -> str:
    """The published book if GEOSTAT_BOOK_URL names it, or else the chapter's copy near the notebook."""
    section = find_section(label)
    if not section.page:
        return escape(section.title)
    chapter = f"../../chapters/{Path(section.page).name}.ipynb"
    source = f"../../book/{section.page}.md"
    if book := os.environ.get("GEOSTAT_BOOK_URL"):
        address = section.url(book)
    elif Path(chapter).exists():
        address = f"{chapter}#cell-id={label}"
    elif Path(source).exists():
        address = source
    else:
        return escape(section.title)
    return f'<a href="{escape(address)}">{escape(section.title)}</a>'


def _score(score: float, marks: float) -> str:
    return f"{score:g} of {marks:g} mark{'s' * (marks != 1)}"


def show_note(text: str) -> None:
    _emit(text, _prose(text), _LOOKS["unanswered"][1])


def show_verdict(verdict: Verdict, notes: Sequence[str] = (), printed: str = "") -> None:
    sign, colour = _LOOKS[verdict.status]
    heading = f"{sign} {verdict.question}: {_score(verdict.score, verdict.marks)}."
    message = " ".join([verdict.message, *notes])
    text, html = [f"{heading} {message}"], [f"<b>{escape(heading)}</b> {_prose(message)}"]
    if verdict.status != "right":
        rows = {
            "Given": verdict.given,
            "Came back": verdict.returned,
            "Expected": verdict.expected,
            "Printed": printed.rstrip(),
        }
        for label, value in rows.items():
            if value:
                text.append(f"{label}:\n    " + value.replace("\n", "\n    "))
                html.append(
                    f'<div style="margin-top: 0.5em"><i>{label}</i>'
                    '<pre style="margin: 0 0 0 1.5em; background-color: transparent">'
                    f"{escape(value)}</pre></div>"
                )
        verb = "See" if verdict.status == "unanswered" else "Reread"
        text.append(f"{verb} {find_section(verdict.section).title}.")
        html.append(f'<div style="margin-top: 0.5em">{verb} {_link(verdict.section)}.</div>')
    _emit("\n".join(text), "".join(html), colour)


def show_summary(title: str, verdicts: Sequence[Verdict], closing: str) -> None:
    score, marks = sum(v.score for v in verdicts), sum(v.marks for v in verdicts)
    heading = f"{title}: {_score(score, marks)} on the practice inputs."
    rows = [
        (f"{_LOOKS[v.status][0]} {v.question}", f"{v.score:g} / {v.marks:g}", v.message) for v in verdicts
    ]
    text = "\n".join(
        [heading, *(f"{name:28}{share:>9}  {message}" for name, share, message in rows), closing]
    )
    cell = '<td style="text-align: left; white-space: {}">{}</td>'
    table = "".join(
        f"<tr>{cell.format('nowrap', escape(name))}{cell.format('nowrap', share)}"
        f"{cell.format('normal', _prose(message))}</tr>"
        for name, share, message in rows
    )
    table = f'<table style="margin: 0.6em 0; table-layout: auto">{table}</table>'
    html = f"<b>{escape(heading)}</b>{table}{_prose(closing)}"
    _emit(text, html, _LOOKS["right" if score == marks else "unanswered"][1])
