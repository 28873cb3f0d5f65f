"""A page's prose, made ready for Sphinx or turned into the plain Markdown that JupyterLab shows."""

import html
import re
from collections.abc import Callable

from .pages import EQUATION, ROLE, Book, BookError, Page, Target

BOXES = ("admonition", "note", "tip", "important", "warning")
FOLDS = ("dropdown", "solution")
DIRECTIVES = {*BOXES, *FOLDS, "exercise"}
ROLES = {"ref", "eq", "activity"}
FENCE = re.compile(r"\s*(:{3,}|`{3,})(?:\{([\w-]+)\})?\s*(.*)")
REFERENCE_MARK = "<!-- the engine's reference -->"


def for_site(text: str, page: Page, book: Book, activities: list[str], *, partial: bool) -> str:
    """In a `partial` build, a reference to something left out becomes plain text."""

    def role(kind: str, label: str, words: str) -> str | None:
        if kind == "activity":
            if label in activities:
                link = f"{page.root}exercises/{label}/{label}.ipynb"
                return f'<a class="activity" href="{link}" download>{words or label}</a>'
            if not partial:
                raise BookError(f"{page.path}: there is no activity called {label}.")
        elif label in book.targets:
            return f"{{ref}}`{words} <{label}>`" if kind == "ref" and words else None
        elif not partial:
            raise BookError(f"{page.path}: nothing in the book has the label {label}.")
        return words or label

    return _replace_roles(_completed(text, page), book, role)


def for_notebook(text: str, page: Page, book: Book) -> str:
    def role(kind: str, label: str, words: str) -> str:
        if kind == "activity":
            return f"[{words or label}](../exercises/{label}/{label}.ipynb)"
        if label not in book.targets:
            return words or label
        target = book.targets[label]
        link = _link(label, target, page)
        return f"[{words or target.text}]({link})" if link else words or target.text

    def equation(match: re.Match[str]) -> str:
        tag = rf"\tag{{{book.targets[match[2]].text.strip('()')}}}" + "\n" if match[2] else ""
        return f"$${match[1]}{tag}$$"

    text = re.sub(r"^\([\w-]+\)=[ \t]*\n?", "", _completed(text, page), flags=re.MULTILINE)
    return _unfence(_replace_roles(EQUATION.sub(equation, text), book, role), book)


def _completed(text: str, page: Page) -> str:
    """The title gets the number in the file's name, and the reference gets its entries."""
    if page.number and page.cells[0].text.startswith(text):
        text = re.sub(r"^# ", f"# {page.number}. ", text, count=1, flags=re.MULTILINE)
    if REFERENCE_MARK in text:
        from .reference import reference

        text = text.replace(REFERENCE_MARK, reference())
    return text


def split_role(content: str) -> tuple[str, str]:
    """The label and the words of "label" or "words <label>"."""
    match = re.fullmatch(r"(.*?)\s*<([\w-]+)>", content, re.DOTALL)
    return (match[2], " ".join(match[1].split())) if match else (content.strip(), "")


def _replace_roles(text: str, book: Book, replace: Callable[[str, str, str], str | None]) -> str:
    def substitute(match: re.Match[str]) -> str:
        if match[1] not in ROLES:
            return match[0]
        label, words = split_role(match[2])
        if not words and (whole := re.fullmatch(r"ch(\d\d)|app-(\w)", label)):
            words = f"chapter {int(whole[1])}" if whole[1] else f"appendix {whole[2].upper()}"
            if re.search(r"(\A|\n\n|[.?!]\s+|\|\s*|\n- )\Z", text[max(match.start() - 9, 0) : match.start()]):
                words = words[0].upper() + words[1:]
        elif not words and label in book.targets and book.targets[label].text.startswith("Exercise "):
            words = book.targets[label].text
        return replace(match[1], label, words) or match[0]

    return ROLE.sub(substitute, text)


def _link(label: str, target: Target, page: Page) -> str:
    if not target.page.number:
        return ""
    file = "" if target.page is page else f"{target.page.path.stem}.ipynb"
    return file + (f"#cell-id={label}" if target.heading else "")


def _unfence(text: str, book: Book) -> str:
    """Boxes and folds as the HTML that JupyterLab knows, with Markdown inside."""
    lines, out = text.split("\n"), []
    opened: list[tuple[str, str]] = []
    while lines:
        line = lines.pop(0)
        fence = FENCE.fullmatch(line)
        if not fence:
            out.append(line)
        elif opened and line.strip() == opened[-1][0]:
            out.append(opened.pop()[1] or line)
        elif fence[2] in DIRECTIVES:
            options = {}
            while lines and (option := re.match(r"\s*:([\w-]+):(.*)", lines[0])):
                options[option[1]] = option[2].strip()
                del lines[0]
            start, end = _box(fence[2], fence[3], options, book)
            out.append(start)
            opened.append((fence[1], end))
        else:
            out.append(line)
            opened.append((fence[1], ""))
    return "\n".join(out)


def _box(kind: str, title: str, options: dict[str, str], book: Book) -> tuple[str, str]:
    if kind == "exercise":
        name = book.targets[options["label"]].text if "label" in options else "Exercise"
        return f"**{name}{f' ({title})' if title else ''}**\n", "\n"
    if kind in FOLDS or "dropdown" in options.get("class", ""):
        summary = "Solution" if kind == "solution" else html.escape(title or kind.title(), quote=False)
        return f'<details style="margin-bottom: 1em">\n<summary><b>{summary}</b></summary>\n', "\n</details>"
    heading = f"**{title}**\n" if kind == "admonition" else f"**{kind.title()}**\n\n{title}"
    return f"<blockquote>\n\n{heading}", "\n</blockquote>"
