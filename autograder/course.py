"""The course folder: where things are, its settings and its lock."""

import json
import os
import secrets
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from .errors import GradingError

FORMAT = 1
"""Of all that this package adds to an nbgrader course: geostat.json, secret.txt, imports/ and results/."""


@dataclass(frozen=True)
class Course:
    root: Path

    @classmethod
    def create(cls, folder: Path) -> "Course":
        """Make `folder` a course, keeping whatever is already there."""
        course = cls(folder.expanduser().resolve())
        for name in ("source", "release", "submitted"):
            (course.root / name).mkdir(parents=True, exist_ok=True)
        with course.locked():
            if not course._settings_path.exists():
                if not (course.root / "secret.txt").exists():
                    write_whole(course.root / "secret.txt", secrets.token_hex(32) + "\n", mode=0o600)
                course.save_settings({"format": FORMAT, "late": {}})
        return cls.open(folder)

    @classmethod
    def open(cls, folder: Path) -> "Course":
        course = cls(folder.expanduser().resolve())
        if not course._settings_path.is_file():
            raise GradingError(
                f"{course.root} is not a course. Name one with --course, or see: geostat-grade init -h"
            )
        if (found := course.settings().get("format")) != FORMAT:
            raise GradingError(
                f"{course.root} has course format {found}, and this geostat-grade reads format {FORMAT}. "
                "Upgrade it."
            )
        return course

    @property
    def _settings_path(self) -> Path:
        return self.root / "geostat.json"

    def settings(self) -> dict[str, Any]:
        return read_json(self._settings_path)

    def save_settings(self, settings: dict[str, Any]) -> None:
        write_json(self._settings_path, settings)

    def secret(self) -> str:
        path = self.root / "secret.txt"
        if not path.is_file() or not (secret := path.read_text(encoding="utf-8").strip()):
            raise GradingError(f"{path} is missing or empty. Restore it, or put any long random text in it.")
        return secret

    @property
    def database_url(self) -> str:
        return f"sqlite:///{self.root / 'gradebook.db'}"

    def assignments(self) -> list[str]:
        return sorted({path.parent.name for path in (self.root / "source").glob("[!.]*/*.ipynb")})

    def find_assignment(self, name: str) -> str:
        """The full name, from itself or from its number."""
        names = self.assignments()
        return find_name(Path(name).name, names, "This course has")

    def students(self, assignment: str) -> list[str]:
        """Those who have handed something in."""
        folders = (self.root / "submitted").glob("[!.]*")
        return sorted(folder.name for folder in folders if (folder / assignment).is_dir())

    def source(self, assignment: str) -> Path:
        return self.root / "source" / assignment

    def release(self, assignment: str) -> Path:
        return self.root / "release" / assignment

    def submitted(self, assignment: str, student: str) -> Path:
        return self.root / "submitted" / student / assignment

    def autograded(self, assignment: str, student: str) -> Path:
        return self.root / "autograded" / student / assignment

    def imports(self, assignment: str) -> Path:
        return self.root / "imports" / assignment

    def result(self, assignment: str, student: str) -> Path:
        return self.root / "results" / assignment / f"{student}.json"

    def feedback(self, assignment: str, student: str) -> Path:
        # nbgrader's own pages go in feedback/STUDENT/ASSIGNMENT/, so neither kind overwrites the other.
        return self.root / "feedback" / assignment / f"{student}.html"

    def report(self, assignment: str) -> Path:
        return self.root / "reports" / f"{assignment}.html"

    @contextmanager
    def locked(self) -> Iterator[None]:
        """One command at a time. The system lets go of the lock when its holder dies."""
        import fcntl

        with open(self.root / ".lock", "ab") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                print("Waiting for another geostat-grade to finish with this course...", file=sys.stderr)
                fcntl.flock(lock, fcntl.LOCK_EX)
            yield


def find_name(name: str, names: list[str], owner: str) -> str:
    if name in names:
        return name
    numbered = [known for known in names if known.partition("-")[0] == name.zfill(2)]
    if len(numbered) == 1:
        return numbered[0]
    close = get_close_matches(name, names, n=1, cutoff=0.5)
    hint = f"Did you mean {close[0]}?" if close else f"It has: {', '.join(names) or 'none'}."
    raise GradingError(f"{owner} no assignment {name!r}. {hint}")


def write_whole(path: Path, content: str | bytes, mode: int = 0o666) -> None:
    """Killed at any moment, this leaves the old file or the new one. Call it with the course locked."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(".draft")
    draft.unlink(missing_ok=True)
    with open(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode), "wb") as file:
        file.write(content.encode("utf-8", "replace") if isinstance(content, str) else content)
    draft.replace(path)


def write_json(path: Path, content: dict[str, Any]) -> None:
    write_whole(path, json.dumps(content, indent=1, ensure_ascii=False) + "\n")


def read_json(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(path.read_bytes())
    except ValueError as error:
        raise GradingError(f"{path} is damaged ({error}). Mend it or restore it.") from None
    if not isinstance(content, dict):
        raise GradingError(f"{path} is damaged. Mend it or restore it.")
    return content


def files_in(folder: Path) -> dict[str, Path]:
    """Ordinary files by relative name: no litter, and no links, which could lead to the solutions."""
    found = {}
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not is_litter(name))
        for name in sorted(names):
            path = Path(parent, name)
            if not is_litter(name) and not path.is_symlink() and path.is_file():
                found[path.relative_to(folder).as_posix()] = path
    return found


def is_litter(name: str) -> bool:
    return name.startswith(".") or name in ("__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini")
