"""Reading the book's sources: pages, their cells, and the labels by which they refer to one another."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

TAGS = {"hide-input", "remove-input", "remove-cell", "axes-move"}
LABEL = re.compile(r"^\(([\w-]+)\)=[ \t]*\n+(?:#+ (.+))?", re.MULTILINE)
EQUATION = re.compile(r"\$\$((?:(?!\$\$).)+)\$\$(?:[ \t]*\(([\w-]+)\))?", re.DOTALL)
EXERCISE = re.compile(r"^[:`]{3,}\{exercise\}.*\n(?::\w+:.*\n)*?:label: *([\w-]+)", re.MULTILINE)
ROLE = re.compile(r"\{([\w:]+)\}`([^`]+)`")
NUMBER = re.compile(r"(?<![\w.])\d+(?:,\d{3}(?!\d))*(?:\.\d+)?")


class BookError(ValueError):
    """The book cannot be built, for a reason that its author or the user can mend."""


@dataclass(frozen=True)
class Cell:
    text: str
    line: int
    is_code: bool = False
    tags: frozenset[str] = frozenset()
    alt: str = ""

    @property
    def is_check(self) -> bool:
        """Whether it is there only to test the prose."""
        return "remove-cell" in self.tags


@dataclass(frozen=True)
class Page:
    path: Path
    name: str  # such as "kriging/09-ordinary-kriging"
    cells: tuple[Cell, ...]

    @property
    def number(self) -> str:
        """A chapter's number or an appendix's letter; empty on the home page."""
        prefix = re.match(r"(\d\d|[a-z])-", self.path.name)
        return prefix[1].lstrip("0").upper() if prefix else ""

    @property
    def is_chapter(self) -> bool:
        return self.number.isdigit()

    @property
    def prose(self) -> str:
        return "\n\n".join(cell.text for cell in self.cells if not cell.is_code)

    @property
    def has_code(self) -> bool:
        return any(cell.is_code for cell in self.cells)

    @property
    def root(self) -> str:
        """The way from this page up to the top of the site."""
        return "../" * self.name.count("/")


@dataclass(frozen=True)
class Target:
    """What a label stands on, and the words by which a reference to it reads."""

    page: Page
    text: str
    heading: str = ""
    is_equation: bool = False


@dataclass
class Book:
    pages: list[Page]
    targets: dict[str, Target] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for page in self.pages:
            for label, target in _targets(page):
                if label in self.targets:
                    first = self.targets[label].page.path.name
                    raise BookError(f"{page.path.name}: the label {label} is already used in {first}.")
                self.targets[label] = target


def page_paths(source: Path, only: Iterable[str] | None = None) -> list[Path]:
    """The home page, then the chapters and appendices; `only` names some by how they start, such as "09"."""
    paths = [source / "index.md", *sorted(source.glob("[!_.]*/[!_.]*.md"), key=lambda path: path.name)]
    if not paths[0].is_file():
        raise BookError(f"{source} does not hold the book's sources: it has no index.md.")
    if only is None:
        return paths
    chosen = set()
    for name in only:
        stem = Path(name).stem.lower()
        stem = stem.zfill(2) if stem.isdigit() else stem
        found = [path for path in paths if stem in (path.stem, path.stem.split("-")[0])]
        if not found:
            raise BookError(f"No page is called {name}. Give a chapter's number or an appendix's letter.")
        chosen.update(found)
    return [path for path in paths if path in chosen]


def read_page(path: Path, source: Path) -> Page:
    lines = path.read_text(encoding="utf-8-sig").splitlines()
    at = lines.index("---", 1) + 1 if lines[:1] == ["---"] and "---" in lines[1:] else 0
    cells = []
    while at < len(lines):
        if lines[at].startswith("```{code-cell}"):
            end = next((i for i in range(at + 1, len(lines)) if lines[i].startswith("```")), None)
            if end is None or lines[end].strip() != "```":
                raise BookError(f"{path}:{at + 1}: this code cell is never closed.")
            cells.append(_code_cell(lines[at + 1 : end], at + 2, path))
            at = end + 1
        else:
            end = next(
                (i for i in range(at, len(lines)) if lines[i].startswith("```{code-cell}")), len(lines)
            )
            if text := "\n".join(lines[at:end]).strip("\n"):
                cells.append(Cell(text, at + 1))
            at = end
    return Page(path, path.relative_to(source).with_suffix("").as_posix(), tuple(cells))


def _code_cell(lines: list[str], first: int, path: Path) -> Cell:
    options = {"tags": "", "alt": ""}
    at, key = 0, ""
    while at < len(lines):
        if option := re.match(r":(\w+):\s*(.*)", lines[at]):
            key = option[1]
            if key not in options:
                raise BookError(f"{path}:{first + at}: a code cell takes :tags: and :alt:, not :{key}:.")
            options[key] = option[2]
        elif key and lines[at].startswith("  "):
            options[key] += " " + lines[at].strip()
        elif lines[at].strip():
            break
        at += 1
    tags = frozenset(re.findall(r"[\w-]+", options["tags"]))
    if tags - TAGS:
        raise BookError(f"{path}:{first}: unknown tag {min(tags - TAGS)}; use {', '.join(sorted(TAGS))}.")
    return Cell("\n".join(lines[at:]).rstrip(), first + at, True, tags, options["alt"].strip())


def _targets(page: Page) -> Iterable[tuple[str, Target]]:
    prefix = f"{page.number}." if page.number else ""
    for label, heading in LABEL.findall(page.prose):
        if (
            page.number
            and f"\n# {heading}\n" in f"\n{page.prose}\n"
            and re.fullmatch(r"ch\d\d|app-\w", label)
        ):
            yield label, Target(page, f"{'chapter' if page.is_chapter else 'appendix'} {page.number}")
        else:
            yield label, Target(page, heading or label, heading)
    equations = [label for _, label in EQUATION.findall(page.prose) if label]
    for count, label in enumerate(equations, 1):
        yield label, Target(page, f"({prefix}{count})", is_equation=True)
    for count, label in enumerate(EXERCISE.findall(page.prose), 1):
        yield label, Target(page, f"Exercise {prefix}{count}")
