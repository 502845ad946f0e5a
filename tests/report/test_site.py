"""`arena site`, on a copy of four official bundles, of which one has a stranger's card."""

import json
import re
import shutil

import pytest
import yaml
from browser import browser_page
from typer.testing import CliRunner

from arena.board import official
from arena.board.bundles import folder
from arena.board.finding import comparisons
from arena.cli import app
from arena.report.comparison import comparison_tables

MARKUP = '<img src=x onerror="document.title=1"></script>{{ 7 * 7 }}'
NAME = '"><b>it’s</b>'
KEPT = ("house", "pan-tompkins", "xqrs", "so-chan")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    root = tmp_path_factory.mktemp("site")
    shipped, board = official.BOARDS / "detectors", root / "boards" / "later"
    for name in KEPT:
        shutil.copytree(shipped / name, board / name)
    shutil.copy(shipped / "board.json", board)
    card, result = board / "so-chan" / "entry.yaml", board / "so-chan" / "result.json"
    texts = dict.fromkeys(("method", "authors", "citation", "licence", "notes"), MARKUP)
    card.write_text(yaml.safe_dump(yaml.safe_load(card.read_text()) | texts | {"name": NAME}))
    odd = {"parameters": {"training": {"schedule": 1, "held_out": MARKUP}, "features": [[], 2]}}
    result.write_text(json.dumps(json.loads(result.read_text()) | odd))
    with pytest.MonkeyPatch.context() as patch:
        for module in (official, folder):
            patch.setattr(module, "BOARDS", root / "boards")
        CliRunner().invoke(app, ["site", "--to", str(root / "site")], catch_exceptions=False)
        yield root / "site"


def test_every_link_leads_to_a_page_of_the_site(site):
    pages = {path.name: path.read_text("utf-8") for path in site.glob("*.html")}
    links = {link for page in pages.values() for link in re.findall(r'<a href="([^"]*)"', page)}
    targets = [link.partition("#") for link in links]
    assert {name for name, _, _ in targets} == pages.keys() and len(pages) == 3 + len(KEPT)
    assert sum(f'id="{id}"' in pages[name] for name, _, id in targets if id) == 6
    assert sum(bool(id) for _, _, id in targets) == 6


def test_a_visitor_sorts_reads_a_card_and_compares(site):
    def column(label):
        cells = page.locator(f'.ranking tr:not(.quoted) [data-label="{label}"]')
        return list(map(float, cells.all_inner_texts()))

    with browser_page(1280) as (page, refused):
        errors = []
        page.on("console", lambda message: errors.append(message.text))
        page.on("pageerror", lambda error: errors.append(error))
        page.goto((site / "index.html").as_uri())
        page.click("h2 a")
        ranked = column("QRS Se")
        page.click("button:text-is('QRS Se')")
        assert column("QRS Se") == sorted(ranked, reverse=True) != ranked
        page.click("button:text-is('QRS Se')")
        assert column("QRS Se") == sorted(ranked)
        assert page.locator(".ranking tr").last.get_attribute("class") == "quoted"

        page.set_viewport_size({"width": 390, "height": 800})
        page.locator(".sorting select").first.select_option(label="timing median")
        assert column("timing median") == sorted(column("timing median"))
        assert len(set(column("timing median"))) > 1

        page.click(".ranking a[href*=so-chan]")
        assert page.inner_text("h1") == NAME and not page.locator("img, h1 b").count()
        assert page.locator("dd").all_inner_texts().count(MARKUP) == 5
        assert page.inner_text("pre") == "arena verify boards/later/so-chan"

        page.click("main a[href*=xqrs]")
        page.wait_for_load_state()
        menus = page.locator("select")
        assert [menu.input_value() for menu in menus.all()] == ["xqrs", "so-chan"]
        menus.last.select_option("house")
        page.wait_for_url("**#house.xqrs")
        (pair,) = comparisons(site / "none", "house", "xqrs", ["later"], [])
        tables = list(comparison_tables(pair))
        cells = [cell for table in tables for row in table.rows for cell in row.cells]
        assert page.locator(".pair:visible td").all_text_contents() == cells
        assert tables[0].warnings[0] in page.inner_text("main")

        for path in site.glob("*.html"):
            page.goto(path.as_uri())
            assert page.evaluate("document.documentElement.scrollWidth") == 390, path.name
        assert not refused and not errors
