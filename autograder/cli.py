"""The `geostat-grade` command line. It loads nothing heavy, so --help works on any install."""

import argparse
import io
import math
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import NoReturn

from geostat_edu._extras import MissingExtraError, require
from geostat_edu.data._errors import FileError, command_line

from .archives import LARGEST_MB
from .errors import GradingError
from .sandbox.limits import Limits

_EXAMPLES = """examples:
  geostat-grade init course
  geostat-grade import 07-kriging-by-hand submissions.zip --course course
  geostat-grade run 07-kriging-by-hand --course course
  geostat-grade export 07-kriging-by-hand --course course --out grades.csv

An assignment's number, such as 07, will do for its name. Each command has its own --help."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}. See {self.prog} --help.\n")


def _not_negative(text: str) -> float:
    try:
        if 0 <= (number := float(text)) <= 10**6 and math.isfinite(number):
            return number
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number from 0 to a million")


def _positive(text: str) -> float:
    if (number := _not_negative(text)) == 0:
        raise argparse.ArgumentTypeError("it must be more than 0")
    return number


def _count(text: str) -> int:
    return math.ceil(_positive(text))


def _parser() -> argparse.ArgumentParser:
    layout = argparse.RawDescriptionHelpFormatter
    parser = _Parser(
        prog="geostat-grade",
        description="Turn a zip of notebooks into grades and feedback, in an ordinary nbgrader course.",
        epilog=_EXAMPLES,
        formatter_class=layout,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {version('geostat-edu')}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def command(name: str, purpose: str, *examples: str, in_course: bool = True) -> argparse.ArgumentParser:
        epilog = "examples:" + "".join(f"\n  geostat-grade {name} {example}" for example in examples)
        description = f"{purpose[0].upper()}{purpose[1:]}."
        sub = commands.add_parser(
            name, help=purpose, description=description, epilog=epilog, formatter_class=layout
        )
        if in_course:
            sub.add_argument("assignment", metavar="ASSIGNMENT")
            sub.add_argument(
                "--course", type=Path, default=Path(), metavar="DIR", help="default: this folder"
            )
        return sub

    add = command(
        "init", "make a course, or add to one what it lacks", "course", "course --only 07 08", in_course=False
    ).add_argument
    add("folder", type=Path, metavar="DIR")
    add("--only", nargs="+", default=[], metavar="ASSIGNMENT", help="these assignments, not all")
    add("--solutions", type=Path, metavar="DIR", help="the repository's solutions folder")
    add("--book-url", metavar="URL", help="where the book is published, for the links in feedback")

    add = command(
        "import",
        "read Moodle's or Canvas's zip, or a folder",
        "07 submissions.zip --course course",
        "07 submissions.zip --sheet worksheet.csv",
    ).add_argument
    add("path", type=Path, metavar="ZIP")
    add(
        "--sheet",
        type=Path,
        metavar="FILE",
        help="the class list and hand-in times: Moodle's worksheet, Canvas's gradebook, "
        "or a CSV of student_id,time",
    )
    add("--file-times", action="store_true", help="take the files' dates for the hand-in times")
    add(
        "--max-size", type=_positive, default=LARGEST_MB, metavar="MB", help="unpacked (default: %(default)s)"
    )

    sub = command(
        "run",
        "grade what has changed, and write the feedback and the class report",
        "07 --course course",
        "07 --student ID --timeout 120",
    )
    add = sub.add_argument
    add("--student", action="append", default=[], metavar="ID", help="only this student; may be repeated")
    add("--force", action="store_true", help="grade also what has not changed")
    add("--jobs", type=_count, metavar="N", help="notebooks at once (default: one for each core)")
    add(
        "--timeout",
        type=_positive,
        default=Limits.seconds,
        metavar="SECONDS",
        help="processor time for a cell or an answer (default: %(default)s)",
    )
    add(
        "--memory",
        type=_count,
        default=Limits.memory_mb,
        metavar="MB",
        help="for a notebook (default: %(default)s)",
    )
    add(
        "--disk",
        type=_count,
        default=Limits.disk_mb,
        metavar="MB",
        help="that a notebook may write (default: %(default)s)",
    )
    add = sub.add_mutually_exclusive_group().add_argument
    add("--confine-with", choices=["landlock", "bubblewrap"], help="default: the first of these that works")
    add("--unconfined", action="store_true", help="run students' code with your own rights")

    add = command(
        "export",
        "write the grades, or fill in Moodle's or Canvas's sheet",
        "07 --course course --out grades.csv",
        "07 --sheet worksheet.csv --out upload.csv --feedback feedback.zip",
    ).add_argument
    add("--out", type=Path, required=True, metavar="FILE")
    add("--sheet", type=Path, metavar="FILE", help="the worksheet or gradebook that you downloaded")
    add("--column", metavar="TITLE", help="the sheet's column to fill in, where it cannot be told")
    add("--provisional", action="store_true", help="fill in also the scores that await manual marks")
    add("--feedback", type=Path, metavar="ZIP", help="also pack the feedback pages")
    for name in ("import", "export"):
        commands.choices[name].add_argument("--encoding", help="of the sheet, where it cannot be told")
        commands.choices[name].add_argument("--separator", help="of the sheet, where it cannot be told")

    add = command(
        "due", "set the due date and the late penalty", '07 "2027-01-15 17:00" --penalty 10', "07 none"
    ).add_argument
    add("date", metavar="DATE", help="in this computer's time zone, unless it ends in one such as +01:00")
    add("--penalty", type=_not_negative, metavar="PERCENT", help="of the full marks, for each day begun")

    add = command("extend", "give a student more time", "07 ID --days 3").add_argument
    add("student", metavar="STUDENT")
    add("--days", type=_not_negative, required=True, help="0 takes an extension back")

    command("add", "add an assignment of your own, or a question to one", "lab1-means draft.md").add_argument(
        "draft", type=Path, metavar="DRAFT"
    )
    command(
        "release", "make the students' version again, after you have edited source/", "07 --course course"
    )
    command(
        "kit",
        "pack the engine, the chapters and the exercises for students",
        "--out kit.zip",
        in_course=False,
    ).add_argument("--out", type=Path, required=True, metavar="ZIP")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # A name that the terminal cannot spell.
    try:
        with command_line():
            _dispatch(options)
    except (GradingError, FileError, MissingExtraError) as error:
        return _fail(str(error))
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}." if error.filename else str(error))
    except KeyboardInterrupt:
        _fail("Interrupted. What was done is kept; run the command again to go on.")
        return 130
    return 0


def _dispatch(options: argparse.Namespace) -> None:
    if options.command == "kit":
        from geostat_edu._kit import make_kit

        print(f"Wrote {make_kit(options.out)}")
        return
    require("grade", "nbgrader", "psutil", "jinja2", "matplotlib_inline", purpose="Grading")
    if os.name == "nt":
        raise GradingError("Grading needs Linux or macOS. On Windows, run it in WSL.")
    from .commands import COMMANDS

    COMMANDS[options.command](options)


def _fail(message: str) -> int:
    print("geostat-grade:", *message.split(), file=sys.stderr)
    return 1
