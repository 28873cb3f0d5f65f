"""The built site and a browser. GEOSTAT_BOOK_PAGES="09 c" limits both to some pages, for a quick look."""

import functools
import http.server
import json
import os
import shutil
import threading

import pytest

from geostat_edu._book import build
from geostat_edu._book.site import WORK
from tests.book.material import ONLY, ROOT


@pytest.fixture(scope="session")
def site():
    """The whole book, in the folder and with the cache that `make course` uses."""
    return build(ROOT / "build" / ("book" if ONLY is None else "book-part"), only=ONLY).parent


@pytest.fixture(scope="session")
def results(site):
    """What each page's code gave, by the page's file name."""
    return {path.stem: json.loads(path.read_bytes()) for path in (site / WORK / "results").glob("*.json")}


@pytest.fixture(scope="session")
def served(site):
    """The site's address under /course/, on a server that has nothing else."""

    class Handler(http.server.SimpleHTTPRequestHandler):
        def translate_path(self, path):
            inside = path.startswith("/course/")
            return super().translate_path(path.removeprefix("/course") if inside else "/outside-the-site")

        def log_message(self, *arguments):
            pass

    with http.server.ThreadingHTTPServer(
        ("127.0.0.1", 0), functools.partial(Handler, directory=site)
    ) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/course/"
        server.shutdown()


# One module at a time, since Playwright keeps an event loop running that would trouble other tests.
@pytest.fixture(scope="module")
def chromium():
    from playwright.sync_api import Error, sync_playwright

    with sync_playwright() as playwright:
        installed = next(
            filter(None, map(shutil.which, ["chromium", "google-chrome", "chromium-browser"])), None
        )
        try:
            browser = playwright.chromium.launch(executable_path=installed)
        except Error as error:
            give_up = pytest.fail if os.environ.get("CI", "").lower() == "true" else pytest.skip
            give_up(
                "No browser. Get one with `apt install chromium` "
                f"or `python -m playwright install chromium`. ({error.message.splitlines()[0]})"
            )
        yield browser
        browser.close()
