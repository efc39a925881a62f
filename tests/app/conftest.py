import os
import shutil

import pytest
from selenium import webdriver
from served import Planner, Served


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    served = Served(tmp_path_factory.mktemp("served"))
    yield served
    assert "Traceback" not in served.end()


@pytest.fixture
def served(server):
    """With no files, as the page first opens. Earlier answers stay."""
    server.ask("stop", "")
    server.do("clear")
    server.do("pick_problem", command="schedule")
    return server


@pytest.fixture(scope="session")
def browser():
    program, driver = (
        shutil.which("chromium") or shutil.which("chromium-browser"),
        shutil.which("chromedriver"),
    )
    if not (program and driver):
        give_up = pytest.fail if os.environ.get("SHOPBOUND_NEEDS_BROWSER") else pytest.skip
        give_up("The page's tests need chromium and chromedriver on the PATH.")
    options = webdriver.ChromeOptions()
    options.binary_location = program
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    # The sandbox does not start in a container. The window is a small laptop's.
    for flag in (
        "headless=new",
        "no-sandbox",
        "disable-dev-shm-usage",
        "disable-gpu",
        "window-size=1280,800",
    ):
        options.add_argument(f"--{flag}")
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as chrome:
        yield chrome


@pytest.fixture
def planner(browser, served, tmp_path):
    (downloads := tmp_path / "downloads").mkdir()
    browser.execute_cdp_cmd(
        "Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(downloads)}
    )
    browser.get(served.address)
    yield Planner(browser, downloads)
    assert browser.get_log("browser") == []  # such as a script's error, or something that was blocked
