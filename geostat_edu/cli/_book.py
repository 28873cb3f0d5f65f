"""Build the book as a static site."""

import argparse
from pathlib import Path

from .._book import build

EXAMPLES = """\
examples:
  geostat-edu book --out site               then open site/index.html
  geostat-edu book --out site --only 09     the home page and chapter 9
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out", required=True, type=Path, metavar="DIR", help="a new folder or an earlier build"
    )
    parser.add_argument("--only", nargs="+", metavar="PAGE", help="chapter numbers or appendix letters")


def run(arguments: argparse.Namespace) -> None:
    print(f"Open {build(arguments.out, only=arguments.only)}")
