"""The whole job in a real browser."""

import os
import re
import shutil
from contextlib import suppress
from urllib.parse import urlsplit

import polars as pl
import pytest

from outagelab.api.workbench.downloads import templates
from tests.app.driver import UNTIDY_LOG
from tests.app.marked import MARK

playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect

PATIENCE_MS = 240_000  # The first prediction on a machine compiles the engines.
AIM_AGAIN_MS = 10_000
PASSWORD = "a long password"


@pytest.fixture
def page():
    names = ("chromium", "chromium-browser", "google-chrome")
    if not (browser_path := next(filter(None, map(shutil.which, names)), None)):
        reason = "the browser test needs Chromium on the PATH"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    expect.set_options(timeout=PATIENCE_MS)
    quiet = ["--disable-background-networking", "--disable-component-update"]
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=browser_path, args=quiet)
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(PATIENCE_MS)
        yield page
        browser.close()


def settled(page, words):
    """Wait for the words, and then for the rest of the page."""
    expect(page.get_by_text(words).first).to_be_visible()
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")


def choose(page, label, option):
    page.get_by_role("combobox", name=label).click()
    page.get_by_role("option", name=option).click()


def press(page, name):
    page.get_by_role("button", name=name).first.click()


def go_to(page, name, words):
    page.get_by_role("link", name=name).click()
    settled(page, words)


def point_at(action, outcome):
    """A chart is redrawn once it knows its width, so the mouse may have to aim again."""
    for _ in range(PATIENCE_MS // AIM_AGAIN_MS):
        action()
        with suppress(playwright.TimeoutError):
            return outcome.wait_for(timeout=AIM_AGAIN_MS)
    pytest.fail(f"pointing never brought up {outcome}")


def downloaded(page, button):
    with page.expect_download() as download:
        press(page, button)
    return download.value.path()


def load_the_untidy_log(page, folder):
    (folder / "report.csv").write_text(UNTIDY_LOG.replace("North;", f"{MARK};"), encoding="cp1252")
    press(page, "Upload a file")
    page.locator("input[type=file]").set_input_files(folder / "report.csv")
    settled(page, "no column was recognised")
    choose(page, "Customers interrupted", "Lampen")
    settled(page, "Day, month, year")
    choose(page, "Date order", "Day, month, year")
    settled(page, "Nothing is stored yet")
    page.get_by_role("spinbutton", name="Customers served").fill("1000")
    press(page, "Load this file")
    settled(page, "Loaded 4 rows of report.csv")


def read_the_indices(page):
    go_to(page, "History", "3 sustained outages")
    expect(page.get_by_role("group", name="SAIDI", exact=True)).to_contain_text("27.00 min")
    sheet = pl.read_excel(downloaded(page, "Excel").read_bytes())
    assert sheet["SAIDI (min)"].to_list() == pytest.approx([27])
    go_to(page, "Priorities", f"Start with {MARK}")
    bar = page.locator('[aria-roledescription="bar"]').first
    point_at(bar.hover, page.locator("#vg-tooltip-element", has_text=MARK))
    assert not page.locator('img[src="Zq"]').count()


def upload_a_network(page, folder):
    (folder / "town.xlsx").write_bytes(templates()["network"].workbook())
    go_to(page, "What-if", "This page needs a network")
    press(page, "Upload a file")
    settled(page, "A network needs the tables")
    page.locator("input[type=file]").set_input_files(folder / "town.xlsx")
    press(page, "Save this network")
    settled(page, "is saved")
    page.reload()
    settled(page, "4 outage rows")
    go_to(page, "Network", "107.7 min without supply")

    def click_the_line():
        if name := page.locator(".mark-text text", has_text="L02").bounding_box():
            page.mouse.click(name["x"] + name["width"] / 2, name["y"] + name["height"] / 2 - 12)

    point_at(click_the_line, page.get_by_text("If L02 fails"))
    settled(page, "If L02 fails, 3,000 customers")


def carry_choices_between_pages(page):
    """AppTest cannot see what the browser does with a control that two pages share."""
    go_to(page, "Priorities", "Start with")
    choose(page, "Major event days", "Only those")
    settled(page, "there is nothing to rank")
    go_to(page, "Cost", "What do outages cost?")
    expect(page.get_by_role("radio", name="History")).to_be_checked()
    expect(page.get_by_role("combobox", name="Major event days")).to_have_value("Only those")


def run_a_what_if(page):
    """The textbook's feeder has a SAIDI of 1.795 h, and 2.57667 h without its tie."""
    go_to(page, "What-if", "Add changes")
    page.get_by_role("combobox", name="Add a change").fill("Take devices out")
    page.get_by_role("option", name="Take devices out").click()
    settled(page, "Which devices?")
    choose(page, "Normally open", "Yes")
    press(page, "Add this change")
    settled(page, "Press Run")
    press(page, "Run")
    settled(page, "SAIDI would rise from 107.7 min to 154.6 min a year")
    page.get_by_role("tab", name="Good and bad years").click()
    settled(page, "the same 2,000 simulated years")
    assert 'action = "remove_device"' in downloaded(page, "Download").read_text(encoding="utf-8")


def test_from_an_untidy_log_to_a_what_if_and_a_report(page, serve, tmp_path):
    (tmp_path / "app.py").write_text("raise SystemExit('this is not the dashboard')")
    _, url = serve(OUTAGELAB_PASSWORD=PASSWORD)
    addresses, complaints = [], []
    page.on("request", lambda request: addresses.append(request.url))
    page.on("websocket", lambda socket: addresses.append(socket.url))
    page.on("console", lambda message: complaints.append(message.text))
    page.goto(url)
    page.get_by_label("Password").fill(PASSWORD)
    press(page, "Open the dashboard")
    settled(page, "There are no outages here yet")
    assert not page.get_by_text("Deploy").count()

    load_the_untidy_log(page, tmp_path)
    read_the_indices(page)
    upload_a_network(page, tmp_path)
    carry_choices_between_pages(page)
    run_a_what_if(page)
    go_to(page, "Overview", "The top risks")
    press(page, "Report")
    assert "<svg" in downloaded(page, "Download the report").read_text(encoding="utf-8")

    fetched = (address for address in addresses if re.match("http|ws", address))
    assert {urlsplit(address).netloc for address in fetched} == {urlsplit(url).netloc}
    assert not [words for words in complaints if "Content Security Policy" in words]
