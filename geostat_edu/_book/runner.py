"""Executes pages side by side, and remembers each result until its page or the engine changes."""

import hashlib
import importlib.metadata
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any

from .pages import BookError, Page

PACKAGE = Path(__file__).resolve().parents[1]
SECONDS_A_PAGE = 900
Result = dict[str, Any]


def engine_key(package: Path = PACKAGE) -> str:
    """A digest of all that a page's results depend on besides the page: source, data and libraries."""
    digest = hashlib.sha256(sys.version.encode())
    for library in ("numpy", "scipy", "matplotlib", "pillow"):
        digest.update(importlib.metadata.version(library).encode())
    for path in sorted(package.rglob("*")):
        parts = path.relative_to(package).parts
        if path.is_file() and "__pycache__" not in parts and parts[0] not in ("_material", "practice", "cli"):
            digest.update("/".join(parts).encode() + hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()


def python(
    module: str, *arguments: Path, cwd: Path, timeout: float | None = None
) -> subprocess.CompletedProcess[str]:
    """Run a module of this package in a fresh interpreter, with one thread and default plot settings."""
    settings = {
        "OMP_NUM_THREADS": "1",
        "OPENBLAS_NUM_THREADS": "1",
        "MPLBACKEND": "agg",
        "MATPLOTLIBRC": os.devnull,
        "PYTHONUTF8": "1",
        "PYTHONHASHSEED": "0",
    }
    return subprocess.run(
        [sys.executable, "-m", f"{__package__}.{module}", *map(str, arguments)],
        cwd=cwd,
        env=os.environ | settings,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=timeout,
    )


def run_page(page: Page, source: Path, frames: Path) -> Result:
    """The page's outputs, with its "error" if it has one. Whatever files it writes go to a scratch folder."""
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "result.json")
        try:
            done = python(
                "execute", page.path, source, frames, file, cwd=Path(scratch), timeout=SECONDS_A_PAGE
            )
        except subprocess.TimeoutExpired:
            raise BookError(f"{page.path} was still running after {SECONDS_A_PAGE} seconds.") from None
        if done.returncode or not file.is_file():
            raise BookError(f"{page.path} stopped with status {done.returncode}.\n{done.stderr}".strip())
        result = json.loads(file.read_text(encoding="utf-8"))
    # Libraries also warn through logging, which ends here.
    complaints = [line for line in done.stderr.splitlines() if "building the font cache" not in line]
    result["error"] = "\n".join([*complaints, result["error"]]).strip()
    return result


def frame_names(result: Result) -> set[str]:
    return {
        name for outputs in result["outputs"].values() for out in outputs for name in out.get("frames", [])
    }


def run_pages(
    pages: list[Page], source: Path, frames: Path, cache: Path, progress: Callable[[str], Any]
) -> dict[str, Result]:
    """The result of each page that has code. Every page is tried, so that one build reports every failure."""
    engine, results, failures = engine_key(), {}, []
    cache.mkdir(parents=True, exist_ok=True)

    def run(page: Page) -> tuple[Result, str]:
        key = hashlib.sha256(engine.encode() + page.path.read_bytes()).hexdigest()
        file, folder = cache / f"{page.path.stem}.json", frames / page.path.stem
        try:
            result = json.loads(file.read_text(encoding="utf-8"))
            if result["key"] == key and all((folder / name).is_file() for name in frame_names(result)):
                return result, "unchanged"
        except (OSError, ValueError, KeyError):
            pass
        result = run_page(page, source, folder)
        if result["error"]:
            raise BookError(f"{page.path} failed:\n{result['error']}")
        file.write_text(json.dumps(result | {"key": key}), encoding="utf-8")
        return result, f"{result['seconds']:.0f} s"

    pool = ThreadPoolExecutor(_cores())
    try:
        jobs = {pool.submit(run, page): page for page in pages if page.has_code}
        for count, job in enumerate(as_completed(jobs), 1):
            try:
                results[jobs[job].name], note = job.result()
            except BookError as error:
                failures.append(str(error))
                note = "FAILED"
            progress(f"[{count:2}/{len(jobs)}] {jobs[job].name} ({note})")
    finally:
        pool.shutdown(cancel_futures=True)
    if failures:
        raise BookError("\n\n".join(failures))
    return results


def _cores() -> int:
    return min(8, len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)
