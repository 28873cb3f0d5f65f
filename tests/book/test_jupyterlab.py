"""A downloaded chapter, run in plain JupyterLab."""

import json
import os
import secrets
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect

from geostat_edu._book.notebooks import to_notebook
from geostat_edu._book.pages import Book
from tests.book.material import PAGES

pytestmark = pytest.mark.slow
NAME = "09-ordinary-kriging"


@pytest.fixture
def lab(tmp_path):
    """The address of the chapter in a JupyterLab that knows nothing of the user's own settings."""
    page = next(page for page in PAGES if page.path.stem == NAME)
    (tmp_path / f"{NAME}.ipynb").write_text(json.dumps(to_notebook(page, Book(PAGES))), encoding="utf-8")
    folders = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    environment = {key: value for key, value in os.environ.items() if key != "MPLBACKEND"}
    environment |= {name: str(tmp_path / name) for name in folders} | {"JUPYTER_TOKEN": secrets.token_hex()}
    # By default only the cells in view are rendered, and the test counts them all.
    settings = tmp_path / "JUPYTER_CONFIG_DIR/lab/user-settings/@jupyterlab/notebook-extension"
    settings.mkdir(parents=True)
    (settings / "tracker.jupyterlab-settings").write_text('{"windowingMode": "none"}', encoding="utf-8")
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--port=0",
        "--LabApp.expose_app_in_browser=True",
        "--LabApp.news_url=",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    command = [sys.executable, "-m", "jupyterlab", *options]
    log = tmp_path / "lab.log"
    with log.open("wb") as stream:
        server = subprocess.Popen(command, cwd=tmp_path, env=environment, stdout=stream, stderr=stream)
    try:
        deadline = time.monotonic() + 180
        while not any(tmp_path.glob("JUPYTER_RUNTIME_DIR/jpserver-*-open.html")):
            assert server.poll() is None and time.monotonic() < deadline, log.read_text(encoding="utf-8")
            time.sleep(0.2)
        about = json.loads(next(tmp_path.glob("JUPYTER_RUNTIME_DIR/jpserver-*.json")).read_bytes())
        yield f"{about['url']}lab/tree/{NAME}.ipynb?token={about['token']}"
    finally:
        server.terminate()
        server.wait(60)


def test_chapter_runs_and_its_sliders_are_live(chromium, lab):
    expect.set_options(timeout=240_000)
    tab = chromium.new_page(viewport={"width": 1200, "height": 1300})
    tab.set_default_timeout(240_000)
    tab.goto(lab)
    tab.wait_for_function(
        "() => window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
    )
    tab.evaluate("async () => { await jupyterapp.commands.execute('notebook:run-all-cells'); }")

    expect(tab.locator(".jp-OutputArea-output").last).to_contain_text("outside their 95% interval")
    expect(tab.locator("img.widget-image")).to_have_count(4)
    expect(tab.locator(".noUi-handle")).to_have_count(5)
    assert tab.locator("[data-mime-type='application/vnd.jupyter.stderr'], mjx-merror").count() == 0
    # The three still figures, and no stray copy of a slider's.
    assert tab.locator(".jp-RenderedImage img").count() == 3
    expect(tab.locator("details:not([open]) > summary", has_text="Solution")).to_have_count(4)

    image = tab.locator("img.widget-image").first
    pixels = "async image => [...new Uint8Array(await (await fetch(image.src)).arrayBuffer())].join()"
    source, before = image.get_attribute("src"), image.evaluate(pixels)
    tab.locator(".noUi-handle").first.press("ArrowRight")
    expect(tab.locator(".widget-readout").first).to_have_text("1.5 m")
    expect(image).not_to_have_attribute("src", source)
    assert image.evaluate(pixels) != before
    assert tab.locator(".jp-RenderedImage img").count() == 3
