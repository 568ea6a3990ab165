import io
import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image, ImageColor

from planner.cli.main import main
from planner.results.file import save_result
from tests.planner import plans

ROOT = Path(__file__).parents[3]
SAMPLES = ROOT / "tests" / "data" / "formats"
NAME = '</script><img src=x> & "$a$"'
OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
SPOT_ON_SCREEN = """(index) => {
    const { items } = JSON.parse(document.querySelector(".explorer script").textContent);
    const toScreen = document.querySelector(".explorer svg").getScreenCTM();
    const { x, y } = new DOMPoint(...items.at(index).spots[0]).matrixTransform(toScreen);
    return [x, y, items.at(index).colour];
}"""


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)))


def report(source, folder):
    done = run("report", source, "--out", folder / "page.html")
    assert done.exit_code == 0, done.output
    return folder / "page.html"


def report_of(plan, folder):
    save_result(plan, folder / "result.json")
    return report(folder / "result.json", folder)


def test_a_page_refers_to_nothing_outside_and_a_name_stays_text(tmp_path):
    html = report_of(plans.curves(name=NAME), tmp_path).read_text(encoding="utf-8")
    assert NAME[:14] not in html
    assert "<h1>&lt;/script&gt;&lt;img src=x&gt; &amp;" in html
    assert set(re.findall(r'(?:src|href)="(\w*)', html)) == {"data"}


def test_a_plan_with_no_path_shows_its_map_and_the_reason(tmp_path):
    html = report_of(plans.unsolved(), tmp_path).read_text(encoding="utf-8")
    assert "A wall parts the start from the goal." in html
    assert html.count("<img") == 1


@pytest.mark.parametrize("kind", ["comparison", "benchmark"])
def test_a_study_shows_its_verdicts(kind, tmp_path):
    source = SAMPLES / f"planner-{kind}-1.json"
    html = report(source, tmp_path).read_text(encoding="utf-8")
    verdicts = json.loads(source.read_text())["summary"]["verdicts"].values()
    assert html.count('class="verdict"') == len(verdicts)
    assert all(verdict[:40] in html for verdict in verdicts)


def test_a_scenario_is_refused(tmp_path):
    done = run("report", ROOT / "scenarios" / "map1.json", "--out", tmp_path / "page.html")
    assert done.exit_code == 2
    assert "map1.json: is no result, comparison or benchmark" in done.stderr


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=OFFLINE)


@pytest.fixture
def page(browser):
    page, faults = browser.new_page(viewport={"width": 1280, "height": 1100}), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: faults.append(message.text))
    page.on("request", lambda asked: asked.url.startswith("http") and faults.append(asked.url))
    yield page
    page.close()
    assert not faults


def spot(page, index):
    """Where an item's spot is on screen, having checked that the image draws it there."""
    x, y, colour = page.evaluate(SPOT_ON_SCREEN, index)
    page.mouse.move(0, 0)
    box = {"x": x - 4, "y": y - 4, "width": 9, "height": 9}
    shot = page.screenshot(clip=box, style=".stage svg { display: none }")
    pixels = np.asarray(Image.open(io.BytesIO(shot)).convert("RGB"), dtype=int)
    assert abs(pixels - ImageColor.getrgb(colour)).max(axis=2).min() < 130
    return x, y


def card(page):
    names, values = (page.locator(f"aside {tag}").all_inner_texts() for tag in ("dt", "dd"))
    return page.locator("aside h3").first.inner_text(), dict(zip(names, values, strict=True))


def download(page, label):
    with page.expect_download() as waiting:
        page.get_by_role("button", name=label).first.click()
    return Path(waiting.value.path()).read_text()


@pytest.mark.browser
def test_pointing_lights_a_path_and_clicking_chooses_it_for_download(page, tmp_path):
    plan = plans.curves(name=NAME)
    page.goto(report_of(plan, tmp_path).as_uri())
    assert page.locator("h1").inner_text().startswith(NAME)
    assert card(page)[0] == "Path 1, recommended"

    page.mouse.move(*spot(page, 2))
    title, figures = card(page)
    assert (title, figures["length (m)"]) == ("Path 2", f"{plan.paths[2].length:.3f}")
    lit = page.locator(".line").first.get_attribute("points")
    lit = np.reshape(json.loads(f"[{lit}]"), (-1, 2))
    scale = (lit[-1, 0] - lit[0, 0]) / 10
    assert (lit - lit[0]) / (scale, -scale) == pytest.approx(plan.paths[2].points, abs=0.01)
    page.mouse.move(0, 0)
    assert card(page)[0] == "Path 1, recommended"

    page.mouse.click(*spot(page, 2))
    assert download(page, "CSV") == run("export", tmp_path, "--path", 2).stdout
    page.locator(".stage svg").press("ArrowRight")
    assert json.loads(download(page, "GeoJSON"))["features"][0]["properties"]["path"] == 0
    page.locator("tbody tr").nth(2).hover()
    assert card(page)[0] == "Path 2"


@pytest.mark.browser
def test_a_comparison_offers_the_exact_paths_beside_the_runs(page, tmp_path):
    map1 = ROOT / "scenarios" / "map1.json"
    run("compare", map1, "--runs", 2, "--evaluations", 200, "--workers", 1, "--out", tmp_path)
    page.goto(report(tmp_path, tmp_path).as_uri())
    page.mouse.click(*spot(page, -1))
    title, figures = card(page)
    assert (title, figures["length"]) == ("exact front: path 2", "70.863")
    assert float(download(page, "CSV").split(",")[-1]) == pytest.approx(70.86337)


@pytest.mark.browser
@pytest.mark.parametrize("objectives", [2, 3, 5])
def test_pointing_at_a_benchmark_front_shows_that_point(objectives, page, tmp_path):
    settings = f"--algorithms nsga2 --problems dtlz2 --objectives {objectives} --evaluations 100"
    run("bench", *settings.split(), "--runs", 1, "--workers", 1, "--out", tmp_path)
    front = json.loads((tmp_path / "benchmark.json").read_text())["runs"][0]["front"]
    page.goto(report(tmp_path, tmp_path).as_uri())
    page.mouse.move(*spot(page, -1))
    assert list(map(float, card(page)[1].values())) == pytest.approx(front[-1], rel=1e-5)
