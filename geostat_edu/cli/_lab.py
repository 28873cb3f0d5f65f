"""Copy the chapters and exercises to a folder, and open JupyterLab there."""

import argparse
import shlex
from pathlib import Path

from .._extras import require
from .._workspace import START_PAGE, lay_out
from ..data._errors import counted

EXAMPLES = """\
Run it again at any time: it adds what is new, and leaves every file that you have changed.

examples:
  geostat-edu lab my-course
  geostat-edu lab my-course --no-open
  geostat-edu lab my-course --jupyter="--port 8890 --no-browser"
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="where your work is kept")
    parser.add_argument("--no-open", action="store_true", help="only copy")
    parser.add_argument("--jupyter", default="", metavar="OPTIONS", help="options to pass to JupyterLab")


def run(arguments: argparse.Namespace) -> None:
    folder = arguments.folder.expanduser().absolute()
    changes = lay_out(folder)
    print(
        f"{folder}: added {counted(len(changes.added), 'file')}, updated {len(changes.updated)}, "
        f"and left {len(changes.kept)} that you have changed."
    )
    if arguments.no_open:
        return
    require("lab", "jupyterlab", "ipywidgets", purpose="Opening JupyterLab")
    print("Starting JupyterLab. Keep this window open while you work; Ctrl+C twice stops it.")
    from jupyterlab.labapp import LabApp

    LabApp.launch_instance(
        [
            f"--ServerApp.root_dir={folder}",
            f"--LabApp.default_url=/lab/tree/{START_PAGE}",
            *shlex.split(arguments.jupyter),
        ]
    )
