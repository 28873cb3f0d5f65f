"""All that is specific to Sphinx and Jupyter Book 1.

python -m geostat_edu._book.sphinx_glue SOURCE OUT DOCTREES
"""

import re
import sys
from pathlib import Path
from typing import Any


def setup(app: Any) -> dict[str, Any]:
    app.connect("env-get-updated", number_by_page, priority=900)
    app.connect("html-page-context", adjust_page, priority=900)
    app.connect("build-finished", drop_font_preloads)
    return {"parallel_read_safe": True}


def number_by_page(app: Any, env: Any) -> list[str]:
    """Equations and exercises take the number or letter in their file's name: (9.1), Exercise A.2."""
    for name, kinds in env.toc_fignumbers.items():
        prefix = [part.lstrip("0").upper() for part in re.findall(r"/(\d\d|[a-z])-", name)]
        for numbers in kinds.values():
            for count, key in enumerate(sorted(numbers, key=numbers.get), 1):
                numbers[key] = (*prefix, count)
    return []


def adjust_page(app: Any, name: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    # sphinx-thebe cannot be left out of Jupyter Book, and declares its constants twice, which throws.
    for kind in ("script_files", "css_files"):
        context[kind][:] = [
            file for file in context[kind] if "thebe" not in f"{file.filename}{file.attributes}".lower()
        ]
    if "/" in name:
        link = context["pathto"](f"chapters/{Path(name).name}.ipynb", 1)
        download = f'<p class="download"><a href="{link}" download>Download this page as a notebook</a></p>'
        context["body"] = context["body"].replace("</h1>", f"</h1>{download}", 1)


def drop_font_preloads(app: Any, error: Exception | None) -> None:
    """The theme preloads its icon fonts in a way that browsers refuse for a page opened from disk."""
    for path in Path(app.outdir).rglob("*.html"):
        path.write_bytes(re.sub(rb'<link rel="preload" as="font"[^>]*>', b"", path.read_bytes()))


if __name__ == "__main__":
    from jupyter_book.sphinx import build_sphinx
    from sphinx.util.console import nocolor

    nocolor()
    source, out, doctrees = map(Path, sys.argv[1:])
    status = build_sphinx(
        source,
        out,
        doctreedir=doctrees,
        path_config=source / "_config.yml",
        noconfig=True,
        confoverrides={"external_toc_path": str(source / "_toc.yml"), "latex_individualpages": False},
        quiet=True,
        warningiserror=True,
        keep_going=True,
    )
    sys.exit(1 if status else 0)
