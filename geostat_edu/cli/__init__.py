"""The `geostat-edu` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from .. import __version__
from .._book import BookError
from .._extras import MissingExtraError
from ..data._errors import command_line
from . import _book, _krige, _lab

_EXAMPLES = """\
examples:
  geostat-edu lab my-course
  geostat-edu krige survey.csv --value zinc --out map.csv
  geostat-edu book --out site
"""


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would break when a flag is added.
        super().__init__(**options, formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False)
        self.add_argument("--version", action="version", version=f"geostat-edu {__version__}")

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}. See '{self.prog} --help'.\n")


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a column's name may not exist in the terminal's code page
            stream.reconfigure(errors="backslashreplace", line_buffering=True)
    parser = _Parser(prog="geostat-edu", description="A course in geostatistics.", epilog=_EXAMPLES)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, command in {"lab": _lab, "krige": _krige, "book": _book}.items():
        own = commands.add_parser(
            name, help=command.__doc__, description=command.__doc__, epilog=command.EXAMPLES
        )
        command.add_arguments(own)
        own.set_defaults(run=command.run)
    arguments = parser.parse_args(argv)
    try:
        with command_line():
            arguments.run(arguments)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (ValueError, OSError, BookError, MissingExtraError) as error:
        print(f"geostat-edu: {error}", file=sys.stderr)
        return 1
    except MemoryError:
        print("geostat-edu: out of memory. Use a larger --cell, or fewer --neighbours.", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("geostat-edu: interrupted.", file=sys.stderr)
        return 130
    return 0
