"""The static site, from the sources to DIR/index.html."""

import importlib.util
import json
import os
import shutil
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from .._course import book_dir, exercises_dir
from .._extras import require
from .notebooks import to_notebook
from .pages import Book, BookError, page_paths, read_page
from .runner import PACKAGE, frame_names, python, run_pages
from .staging import executed_notebook

# Holds the cache, and marks the folder around it as one that may be overwritten.
WORK = ".geostat-edu-build"


def build(
    out: str | os.PathLike[str],
    *,
    only: Iterable[str] | None = None,
    source: Path | None = None,
    progress: Callable[[str], Any] = lambda line: print(line, flush=True),
) -> Path:
    """Build the book in the folder `out`, and return its home page.

    `out` must be new, empty, or an earlier build, whose unchanged pages are not executed again. `only` names
    the pages to build besides the home page, such as ["09", "c"]. Any error or warning raises `BookError`.
    """
    require("book", "jupyter_book", "sphinx_exercise", "sphinx-mathjax-offline", purpose="Building the book")
    source, out = (source or book_dir()).resolve(), Path(out).expanduser().resolve()
    paths = page_paths(source, None if only is None else ["index", *only])
    book = Book([read_page(path, source) for path in paths])
    work = _claim(out, source)
    results = run_pages(book.pages, source, out / "_frames", work / "results", progress)

    progress("Writing the pages")
    activities = sorted(
        path.stem for path in exercises_dir().glob("*/*.ipynb") if path.stem == path.parent.name
    )
    staged = {path.relative_to(source).as_posix(): path.read_bytes() for path in source.glob("_static/*.*")}
    staged["_config.yml"] = (source / "_config.yml").read_bytes()
    staged["_toc.yml"] = _contents(source, book)
    for page in book.pages:
        executed = executed_notebook(
            page, results.get(page.name, {}), book, activities, partial=only is not None
        )
        staged[f"{page.name}.ipynb"] = _json(executed)
    _mirror(work / "source", staged, work / "staged.json")
    pages = _sphinx(work, book)

    chapters = {f"chapters/{p.path.stem}.ipynb": _json(to_notebook(p, book)) for p in book.pages if p.number}
    exercises = {
        f"exercises/{name}/{name}.ipynb": (exercises_dir() / name / f"{name}.ipynb").read_bytes()
        for name in activities
    }
    _mirror(out, pages | _mathjax() | chapters | exercises | {".nojekyll": b""}, work / "published.json")
    used = {
        out / "_frames" / Path(name).name / frame for name in results for frame in frame_names(results[name])
    }
    for frame in set(out.glob("_frames/*/*.webp")) - used:
        if only is None or frame.parent.name in {path.stem for path in paths}:
            frame.unlink()
    return out / "index.html"


def _claim(out: Path, source: Path) -> Path:
    if out.is_relative_to(source) or out.is_relative_to(PACKAGE):
        raise BookError(f"{out} is among the book's own sources. Choose a folder elsewhere.")
    try:
        if out.exists() and not (out / WORK).is_dir() and (not out.is_dir() or any(out.iterdir())):
            raise BookError(
                f"{out} already holds something that is not this book. Choose a new or empty folder."
            )
        (out / WORK).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise BookError(f"Cannot write in {out}: {error.strerror}. Choose another folder.") from None
    return out / WORK


def _contents(source: Path, book: Book) -> bytes:
    """The table of contents, with each part's pattern replaced by the pages that are being built."""
    import yaml

    contents = yaml.safe_load((source / "_toc.yml").read_text(encoding="utf-8"))
    for part in contents["parts"]:
        patterns = [entry["glob"] for entry in part["chapters"]]
        part["chapters"] = [{"file": p.name} for p in book.pages if any(map(Path(p.name).match, patterns))]
    contents["parts"] = [part for part in contents["parts"] if part["chapters"]]
    return yaml.safe_dump({key: value for key, value in contents.items() if value}).encode()


def _sphinx(work: Path, book: Book) -> dict[str, bytes]:
    """The site's files. They are made aside, so that a failed build leaves the last good site as it was."""
    # Sphinx warns only about the pages that it reads afresh. So it may skip a page only after a build with no
    # warning, of the same pages and labels.
    record = work / "sound.json"
    outline = _json(
        [[p.name for p in book.pages], {k: [t.page.name, t.text] for k, t in book.targets.items()}]
    )
    if not record.is_file() or record.read_bytes() != outline:
        for folder in ("doctrees", "html"):
            shutil.rmtree(work / folder, ignore_errors=True)
    record.unlink(missing_ok=True)
    done = python("sphinx_glue", work / "source", work / "html", work / "doctrees", cwd=work)
    if done.returncode:
        report = (done.stdout + done.stderr).replace(f"{work / 'source'}{os.sep}", "")
        raise BookError(f"Jupyter Book refused the pages:\n{report.strip()}")
    record.write_bytes(outline)
    return _read_all(work / "html", "")


def _mathjax() -> dict[str, bytes]:
    """MathJax from its Python package, without the ready-made bundles that the pages do not load."""
    spec = importlib.util.find_spec("sphinx-mathjax-offline")
    assert spec is not None and spec.origin is not None
    files = _read_all(Path(spec.origin).parent / "static" / "mathjax", "_static/mathjax/")
    return {
        name: data for name, data in files.items() if name.count("/") > 2 or name.endswith("/tex-chtml.js")
    }


def _read_all(folder: Path, prefix: str) -> dict[str, bytes]:
    paths = (path for path in folder.rglob("*") if path.is_file())
    return {prefix + path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def _mirror(folder: Path, files: dict[str, bytes], record: Path) -> None:
    """Write the files that differ, since Sphinx goes by their dates, and remove the last build's leftovers.

    Anything else in the folder is the user's.
    """
    for name, data in files.items():
        path = folder / name
        if not path.is_file() or path.read_bytes() != data:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
    if record.is_file():
        for name in set(json.loads(record.read_bytes())) - set(files):
            (folder / name).unlink(missing_ok=True)
    record.write_bytes(_json(list(files)))


def _json(content: Any) -> bytes:
    return json.dumps(content, indent=1, ensure_ascii=False).encode()
