"""The author's command: run a page, review it, and make contact sheets of its figures."""

import argparse
import contextlib
import sys
import tempfile
from pathlib import Path
from typing import Any

from PIL import Image, ImageDraw, ImageFont

from .._course import book_dir
from . import page_review
from .markup import split_role
from .pages import ROLE, Book, BookError, Page, page_paths, read_page
from .runner import run_page
from .site import build

TILE = 660
ROWS_A_SHEET = 5


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m geostat_edu._book", description=__doc__)
    parser.add_argument("pages", nargs="+", metavar="PAGE", help="a chapter's number or an appendix's letter")
    parser.add_argument("--out", type=Path, default=Path("build/preview"), help="default: build/preview")
    parser.add_argument("--html", action="store_true", help="build these pages as a site in OUT/site instead")
    arguments = parser.parse_args()
    try:
        if arguments.html:
            print(build(arguments.out / "site", only=arguments.pages))
            return 0
        paths = page_paths(book_dir(), arguments.pages)
        return max(preview(read_page(path, book_dir()), arguments.out) for path in paths)
    except BookError as error:
        print(error, file=sys.stderr)
        return 1


def preview(page: Page, out: Path) -> int:
    Book([page])
    with tempfile.TemporaryDirectory() as frames:
        result = run_page(page, book_dir(), Path(frames))
        outputs = [(line, output) for line, found in result["outputs"].items() for output in found]
        rows = [row for line, output in outputs if "frames" in output for row in _rows(line, output)]
        sheets = _contact_sheets(rows, Path(frames), out, page.path.stem)
    for line, output in outputs:
        if output["kind"] == "text":
            print(f"--- line {line}\n{output['text']}", end="")
    explorers = page_review.explorers(result)
    print(
        f"=== {page.name}: {result['seconds']:.1f} CPU-seconds, {page_review.word_count(page)} words, "
        f"{len(explorers)} explorers, {sum(len(explorer['frames']) for explorer in explorers)} frames, "
        f"slowest {max((explorer['slowest'] for explorer in explorers), default=0):.2f} s"
    )
    problems = (
        result["problems"] if "Traceback" in result["error"] else list(page_review.problems(page, result))
    )
    for heading, items in [
        ("Contact sheets", [str(sheet) for sheet in sheets]),
        ("Decimals in the prose that nothing tests", page_review.untested_numbers(page, result)),
        ("Labels not found in the book", _unknown_labels(page)),
    ]:
        if items:
            print(f"{heading}: {' '.join(items)}")
    for problem in problems:
        print(f"PROBLEM {problem}")
    if result["error"]:
        print(f"ERROR\n{result['error']}")
    return int(bool(problems or result["error"]))


def _unknown_labels(page: Page) -> list[str]:
    known: set[str] = set()
    for path in page_paths(book_dir()):
        # A fault in another page is no reason to stop work on this one.
        with contextlib.suppress(BookError):
            known.update(Book([read_page(path, book_dir())]).targets)
    used = {split_role(content)[0] for role, content in ROLE.findall(page.prose) if role in ("ref", "eq")}
    return sorted(used - known)


def _rows(line: str, output: dict[str, Any]) -> list[list[tuple[str, str]]]:
    """Captioned frames: a figure alone, or for each slider its lowest, starting and highest value."""
    sliders = output.get("sliders", [])
    rows = []
    for moved in sliders:
        row = []
        for index in dict.fromkeys([0, moved["start"], len(moved["texts"]) - 1]):
            flat = 0
            for slider in sliders:
                flat = flat * len(slider["texts"]) + (index if slider is moved else slider["start"])
            row.append((f"line {line}: {moved['label']} = {moved['texts'][index]}", output["frames"][flat]))
        rows.append(row)
    return rows or [[(f"line {line}", output["frames"][0])]]


def _contact_sheets(rows: list[list[tuple[str, str]]], frames: Path, out: Path, stem: str) -> list[Path]:
    from matplotlib.font_manager import findfont

    stills = [row[0] for row in rows if len(row) == 1]
    rows = [stills[at : at + 3] for at in range(0, len(stills), 3)] + [row for row in rows if len(row) > 1]
    font = ImageFont.truetype(findfont("DejaVu Sans"), 15)
    paths: list[Path] = []
    out.mkdir(parents=True, exist_ok=True)
    for first in range(0, len(rows), ROWS_A_SHEET):
        sheet, top = Image.new("RGB", (3 * TILE, ROWS_A_SHEET * (TILE + 24)), "#dddddd"), 0
        for row in rows[first : first + ROWS_A_SHEET]:
            height = 0
            for column, (caption, name) in enumerate(row):
                with Image.open(frames / name) as picture:
                    picture.thumbnail((TILE - 6, TILE))
                    sheet.paste(picture, (column * TILE, top + 22))
                    height = max(height, picture.height)
                ImageDraw.Draw(sheet).text((column * TILE + 4, top + 3), caption, "black", font)
            top += height + 24
        paths.append(out / f"{stem}-{len(paths) + 1}.png")
        sheet.crop((0, 0, sheet.width, top)).save(paths[-1], compress_level=1)
    return paths


if __name__ == "__main__":
    sys.exit(main())
