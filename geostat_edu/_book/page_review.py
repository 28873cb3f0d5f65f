"""What a machine can see to be missing from a page. docs/writing-chapters.md states the same rules."""

import re
from collections.abc import Iterator
from typing import Any

from .markup import DIRECTIVES, ROLES
from .pages import EQUATION, EXERCISE, LABEL, ROLE, Page
from .stated import numbers_in

WORDS = (2000, 4400)
SOLUTION = re.compile(r"^[:`]{3,}\{solution\} *([\w-]+)\n(?::\w+:.*\n)*?:class: dropdown", re.MULTILINE)


def word_count(page: Page) -> int:
    """Words of prose, with each inline formula or reference as one, and displayed equations as none."""
    text = re.sub(r"\$[^$]+\$", "x", ROLE.sub("x", EQUATION.sub("", page.prose)))
    text = re.sub(r"^(\([\w-]+\)=|:[\w-]+:.*|[:`]{3,}\S*)", "", text, flags=re.MULTILINE)
    return sum(any(character.isalnum() for character in word) for word in text.split())


def explorers(result: dict[str, Any]) -> list[dict[str, Any]]:
    return [out for outputs in result["outputs"].values() for out in outputs if out["kind"] == "explorer"]


def untested_numbers(page: Page, result: dict[str, Any]) -> list[str]:
    """Decimals of the prose that are neither tested nor given in the code."""
    code = numbers_in("\n".join(cell.text for cell in page.cells if cell.is_code))
    known = {float(number) for number in [*code, *result["stated"]]}
    return sorted((n for n in numbers_in(page.prose) if "." in n and float(n) not in known), key=float)


def problems(page: Page, result: dict[str, Any]) -> Iterator[str]:
    yield from result["problems"]
    yield from _markup(page)
    if page.is_chapter:
        yield from _chapter(page, result)


def _markup(page: Page) -> Iterator[str]:
    prose = page.prose
    if not page.number:
        return
    own = f"ch{int(page.number):02}" if page.is_chapter else f"app-{page.number.lower()}"
    if not prose.startswith(f"({own})=\n# "):
        yield f"the page must start with ({own})= and its title on the next line"
    equations = list(EQUATION.finditer(prose))
    labels = [label for label, _ in LABEL.findall(prose)] + EXERCISE.findall(prose)
    for label in labels + [equation[2] for equation in equations if equation[2]]:
        if not re.fullmatch(rf"{own}(-[a-z0-9]+)*", label):
            yield f"the label {label} must start with {own}-, in small letters, digits and hyphens"
    for equation in equations:
        before, after = prose[: equation.start()].rstrip(" "), prose[equation.end() :].lstrip(" ") + "\n\n"
        if not (before.endswith("\n\n") and re.match(r"\n(\s*\n|[:`]{3})", after)):
            yield f"an equation needs a blank line before and after it: {' '.join(equation[1].split())[:40]}"
    for role in sorted({role for role, _ in ROLE.findall(prose)} - ROLES):
        yield f"JupyterLab cannot show the role {{{role}}}"
    for directive in sorted(set(re.findall(r"[:`]{3,}\{([\w-]+)\}", prose)) - DIRECTIVES):
        yield f"JupyterLab cannot show the directive {{{directive}}}"
    for cell in page.cells:
        fences = re.findall(r"^\s*:{3,}(\{?)", "" if cell.is_code else cell.text, re.MULTILINE)
        if fences.count("{") != fences.count(""):
            yield f"line {cell.line}: a box is not closed before the next code cell"
        if cell.alt and len(cell.alt.split()) < 6:
            yield f"line {cell.line}: the alternative text is too short to stand for the figure"


def _chapter(page: Page, result: dict[str, Any]) -> Iterator[str]:
    prose, words = page.prose, word_count(page)
    if not WORDS[0] <= words <= WORDS[1]:
        yield f"{words} words; a chapter has some 2,000 to 4,000"
    first_section = next(
        (i for i, c in enumerate(page.cells) if not c.is_code and "\n## " in f"\n{c.text}"), 0
    )
    if not any(cell.alt for cell in page.cells[:first_section]):
        yield "no picture before the first section"
    for needed in ("In this chapter", "## Summary", "## Exercises", "{activity}`"):
        if needed not in prose:
            yield f'"{needed}" is missing'
    if len(explorers(result)) < 2:
        yield "fewer than two explorers"
    for index, cell in enumerate(page.cells):
        if any(output["kind"] == "explorer" for output in result["outputs"].get(str(cell.line), [])):
            after = next((later.text for later in page.cells[index:] if not later.is_code), "")
            if "**Try" not in after or "**Notice" not in after:
                yield f"line {cell.line}: the text after an explorer needs **Try** and **Notice**"
    exercises = EXERCISE.findall(prose)
    if len(exercises) < 3:
        yield "fewer than three labelled exercises"
    for label in sorted(set(exercises) - set(SOLUTION.findall(prose))):
        yield f"the exercise {label} has no solution with :class: dropdown"
    for index, cell in enumerate(page.cells):
        solved = [] if cell.is_code else SOLUTION.findall(cell.text)
        check = next(iter(page.cells[index + 1 :]), cell)
        if len(re.findall(r"stated\(|assert", check.text if check.is_check else "")) < len(solved):
            yield f"each of the solutions {', '.join(solved)} needs a test in a check cell just after it"
