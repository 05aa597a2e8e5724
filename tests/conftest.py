import os
import shutil

import pytest
from hypothesis import settings

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def open_page():
    """Opens a file in a real browser, and fails on any script error or network request."""
    api = pytest.importorskip("playwright.sync_api", reason="needs playwright, from the dev extra")
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        pytest.skip("needs Chromium on the PATH")
    faults = []
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)

        def opened(path):
            page, address = browser.new_page(), path.resolve().as_uri()
            own = (address, "data:", "blob:")
            page.on("pageerror", lambda error: faults.append(str(error)))
            page.on("console", lambda message: message.type == "error" and faults.append(message.text))
            page.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
            page.goto(address)
            page.wait_for_selector("body[data-ready]", timeout=120_000)
            assert not faults
            return page

        yield opened
        browser.close()
    assert not faults
