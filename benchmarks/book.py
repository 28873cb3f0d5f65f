"""The book against its limits: python -m benchmarks.book

Needs the `book` and `lab` extras. Builds a copy of the sources in a scratch folder, on at most two cores.
"""

import json
import os
import shutil
import sys
import tempfile
import time
from pathlib import Path

from geostat_edu._book import build, page_review
from geostat_edu._book.pages import page_paths, read_page
from geostat_edu._book.site import WORK
from geostat_edu._course import book_dir


def timed_build(source: Path, out: Path) -> float:
    start = time.perf_counter()
    build(out, source=source)
    return time.perf_counter() - start


def slowest_live_redraw(path: Path) -> float:
    """Run a page, then time the widgets' own callback as each slider goes to each of its values."""
    import matplotlib.pyplot as plt

    from geostat_edu import explore
    from geostat_edu.explore._live import panel

    plt.switch_backend("agg")
    panels, names, times = [], {"print": lambda *_, **__: None}, []
    explore._recorder = lambda explorer: panels.append(panel(explorer))
    for cell in read_page(path, book_dir()).cells:
        if cell.is_code and not cell.is_check:
            exec(cell.text, names)
            plt.close("all")
    for widgets in panels:
        for slider in widgets.children[:-2]:
            for index in range(len(slider.options)):
                start = time.perf_counter()
                slider.index = index
                times.append(time.perf_counter() - start)
    return max(times)


def main() -> int:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    with tempfile.TemporaryDirectory() as scratch:
        source, out = shutil.copytree(book_dir(), Path(scratch, "source")), Path(scratch, "site")
        clean = timed_build(source, out)
        results = {path.stem: json.loads(path.read_bytes()) for path in (out / WORK / "results").iterdir()}
        longest = max(results, key=lambda name: results[name]["seconds"])
        with page_paths(source, [longest])[0].open("a", encoding="utf-8") as page:
            page.write("\n(a-new-label)=\n## One more section\n\nAnd a sentence.\n")
        edited = timed_build(source, out)
        size = sum(path.stat().st_size for path in out.rglob("*") if WORK not in path.parts) / 1e6

    frames = {name: [e["slowest"] for e in page_review.explorers(result)] for name, result in results.items()}
    heaviest = max(frames, key=lambda name: max(frames[name], default=0))
    redraw = slowest_live_redraw(page_paths(book_dir(), [heaviest])[0])
    rows = [
        (f"Clean build, with {sum(map(len, frames.values()))} explorers", clean, 360, "s"),
        (f"After editing the slowest page, {longest}", edited, 60, "s"),
        (f"Slowest live redraw, in {heaviest}", redraw, 0.5, "s"),
        ("Size of the site", size, 150, "MB"),
    ]
    print("\n| Measure | Found | Limit |\n|---|---|---|")
    for name, found, limit, unit in rows:
        print(f"| {name} | {found:.3g} {unit} | {limit} {unit} |")
    return int(any(found > limit for _, found, limit, _ in rows))


if __name__ == "__main__":
    sys.exit(main())
