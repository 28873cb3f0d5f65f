"""Where the book and the exercises are: inside the package once installed, beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent


def _root() -> Path:
    installed = _PACKAGE / "_material"
    return installed if installed.is_dir() else _PACKAGE.parent


def book_dir() -> Path:
    """The book's sources. An install may be shared or read-only, so never write here."""
    return _root() / "book"


def exercises_dir() -> Path:
    """The released exercises, as NAME/NAME.ipynb."""
    return _root() / "exercises"


def solutions_dir() -> Path | None:
    """The worked notebooks, which only a checkout has."""
    folder = _root() / "solutions"
    return folder if folder.is_dir() else None


def chapter_sources() -> list[Path]:
    """The chapters in reading order."""
    return sorted(book_dir().glob("[!_.]*/[0-9][0-9]-*.md"), key=lambda path: path.name)


def exercise_names() -> list[str]:
    """The exercises in order, such as "07-kriging-by-hand"."""
    notebooks = exercises_dir().glob("*/*.ipynb")
    return sorted(path.stem for path in notebooks if path.stem == path.parent.name)


def files_under(folder: Path) -> list[Path]:
    """A folder's own files, without what Python, Jupyter, Sphinx and editors leave in it."""
    return sorted(
        path
        for path in folder.rglob("*")
        if path.is_file()
        and not path.name.endswith("~")
        and not any(
            part.startswith(".") or part in ("__pycache__", "_build", "_material")
            for part in path.relative_to(folder).parts
        )
    )


def material() -> dict[str, Path]:
    """The book's sources and the exercises, by their names in a wheel."""
    files = [*files_under(book_dir()), *files_under(exercises_dir())]
    return {f"geostat_edu/_material/{path.relative_to(_root()).as_posix()}": path for path in files}
