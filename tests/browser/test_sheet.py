"""The driver's sheet in Chromium. `.ci/run` installs what this needs."""

import csv
import itertools
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pypdf
import pytest
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[2]
MILKRUN = Path(os.environ.get("MILKRUN", ROOT / "target/debug/milkrun")).resolve()
CHROMIUM = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
NOTES = ["", "Back door, ring twice", "Gate code 4711. Leave the crates with the porter if nobody answers; mind the arch"]
HOSTILE = '=</li><script>document.title="taken"</script>",&' + "W" * 60


def milkrun(folder, *args):
    command = [MILKRUN, *args, "--iterations", "300", "--threads", "1"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode in (0, 3), done.stderr


@pytest.fixture
def town(tmp_path):
    """Five drivers of 24 stops. The first stop of van-1 has text that is out to break the page."""
    with (tmp_path / "customers.csv").open("w", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(["id", "name", "lat", "lon", "demand", "service", "windows", "vehicles", "route_position", "phone", "notes"])
        for number in range(120):
            name = HOSTILE if number == 0 else f"Corner shop number {number}"
            place = [50.75 + number * 17 % 41 / 1000, 6.05 + number * 29 % 37 / 1000]
            order = [1 + number % 9, 4, "07:00-12:00; 14:00-16:30", f"van-{1 + number // 24}", "" if number else "first"]
            rows.writerow([name if number == 0 else f"c{number}", name, *place, *order, "0241 000 111", NOTES[number % 3]])
    (tmp_path / "vehicles.csv").write_text("id,count,depart,driver\nvan,5,07:00,Early shift\n")
    (tmp_path / "depots.csv").write_text("id,lat,lon\nyard,50.77,6.07\n")
    milkrun(tmp_path, "solve", ".", "-o", "plan.json", "-o", "all.html", "-o", "sheets/{vehicle}.html")
    return tmp_path


@pytest.fixture
def phone():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=OFFLINE)
        page = browser.new_page(viewport={"width": 375, "height": 667}, has_touch=True, timezone_id="UTC")
        faults = []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda request: request.url.startswith(("file:", "blob:")) or faults.append(request.url))
        yield page
        assert not faults


def test_ticks_outlast_a_reload_and_a_new_sheet_and_are_read_by_done(town, phone):
    phone.clock.set_fixed_time("2027-03-01T07:40:00Z")
    phone.goto((town / "sheets/van-1.html").as_uri())
    stops = phone.locator(".visit")
    stops.nth(0).get_by_role("checkbox").tap()
    stops.nth(1).get_by_text("Failed").tap()
    stops.nth(1).locator("[type=time]").fill("07:50")
    for _ in range(2):
        stops.nth(2).get_by_role("checkbox").tap()
    phone.reload()
    assert [box.is_checked() for box in phone.get_by_role("checkbox").all()[:3]] == [True, True, False]

    with phone.expect_download() as saved:
        phone.get_by_text("Save ticks").tap()
    saved.value.save_as(town / "done.csv")
    milkrun(town, "solve", ".", "--start-from", "plan.json", "--done", "done.csv", "-o", "later.json", "-o", "sheets/{vehicle}.html")
    later = json.loads((town / "later.json").read_text())
    made = [stop for stop in later["routes"][0]["stops"] if stop.get("done") and stop["kind"] == "customer"]
    assert [(stop["departure"] // 60, stop.get("status")) for stop in made] == [(460, None), (470, "failed")]
    assert made[0]["id"] == HOSTILE

    stops.nth(2).get_by_role("checkbox").tap()
    phone.reload()
    assert phone.locator(".count").inner_text() == "3 of 24" and phone.locator(".visit.past").count() == 2
    phone.clock.set_fixed_time("2027-03-02T06:00:00Z")
    phone.reload()
    assert not stops.nth(2).get_by_role("checkbox").is_checked(), "yesterday's tick is still there"


def test_a_stop_that_only_the_clock_has_as_done_can_still_be_reported(town, phone):
    milkrun(town, "solve", ".", "--start-from", "plan.json", "--now", "08:00", "-o", "sheets/{vehicle}.html")
    phone.goto((town / "sheets/van-1.html").as_uri())
    stop = phone.locator(".visit").nth(1)
    assert "taken as done" in stop.inner_text() and not stop.get_by_role("checkbox").is_checked()
    stop.get_by_text("Failed").tap()
    assert ",failed,van-1" in phone.locator("textarea").input_value()


@pytest.mark.parametrize("width", [320, 375, 800])
def test_nothing_is_cut_off_or_scrolls_sideways_and_text_stays_text(town, phone, width):
    phone.set_viewport_size({"width": width, "height": 667})
    phone.goto((town / "all.html").as_uri())
    phone.get_by_role("checkbox").first.tap()
    too_wide = """[...document.querySelectorAll("body *:not(svg *)")]
        .filter((own) => own.getBoundingClientRect().right > innerWidth || own.scrollWidth > own.clientWidth + 1)
        .map((own) => own.outerHTML.slice(0, 80))"""
    assert phone.evaluate(too_wide) == []
    assert phone.evaluate("document.documentElement.scrollWidth") <= width
    assert phone.locator(".who b").first.inner_text() == HOSTILE and phone.title() != "taken"


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_five_drivers_of_24_stops_print_on_ten_pages_that_each_name_one_vehicle(town, phone, paper):
    phone.goto((town / "all.html").as_uri())
    phone.pdf(path=town / "all.pdf", format=paper)
    pages = [page.extract_text() for page in pypdf.PdfReader(town / "all.pdf").pages]
    assert len(pages) <= 10
    owners = [re.findall(r"van-\d", page) for page in pages]
    assert [owner for owner, _ in itertools.groupby(owners)] == [[f"van-{number}"] for number in range(1, 6)]
    assert " ".join(pages).count("0241 000 111") == 120
