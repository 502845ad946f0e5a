"""Headless Chromium, kept to this machine."""

import shutil
from contextlib import contextmanager

import pytest

FLAGS = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]


def chromium():
    """Its path; without it or Playwright, the test is skipped."""
    pytest.importorskip("playwright")
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    return path or pytest.skip("needs chromium on PATH")


@contextmanager
def browser_page(width=1400):
    """A page, and the list of the outside addresses that it was kept from loading."""
    executable, refused = chromium(), []
    from playwright.sync_api import sync_playwright

    def refuse(route):
        refused.append(route.request.url)
        route.abort()

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable, args=FLAGS)
        page = browser.new_page(viewport={"width": width, "height": 900})
        page.route(lambda url: not url.startswith(("file:", "http://127.0.0.1:")), refuse)
        # MLflow's assistant panel could make the server look for a model on another port.
        page.route("**/assistant/**", lambda route: route.abort())
        page.route(lambda url: ":11434/" in url, refuse)  # as could the page, on Ollama's
        yield page, refused
        browser.close()


class ViewerPage:
    """A page with the viewer, or a notebook's frame. An error of its script fails the test."""

    def __init__(self, page, file=None, frame=None):
        self.frame, self.errors = frame or page, []
        page.on("pageerror", lambda error: self.errors.append(error))
        if file:
            page.goto(file.as_uri())
        self.shown()

    def shown(self):
        """The first and the last sample on the paper, once it is drawn."""
        paper = self.frame.wait_for_selector("#paper[data-start]")
        assert not self.errors
        return tuple(float(paper.get_attribute(f"data-{end}")) for end in ("start", "end"))

    def said(self):
        """What a screen reader is told of the paper."""
        self.shown()
        return self.frame.get_attribute("#paper", "aria-label")

    def events(self):
        """The time, the text and the note of each one that is listed."""
        cells = "rows => rows.map(row => [...row.children].map(cell => cell.textContent))"
        return self.frame.eval_on_selector_all("#events button", cells)

    def choose(self, name):
        option = self.frame.locator("#list option").filter(has_text=name).first
        self.frame.select_option("#list", option.get_attribute("value"))

    def go(self, time):
        self.frame.fill("#time", time)
        self.frame.press("#time", "Enter")
        return self.shown()

    def trace(self):
        """The highest dark pixel in each column of the paper, or None where there is none."""
        self.shown()
        return self.frame.evaluate("""() => {
            const paper = document.getElementById("paper"), top = Number(paper.dataset.top);
            const {data, width} = paper.getContext("2d").getImageData(0, top, paper.width, 250);
            const highest = x => [...Array(250).keys()].find(y => data[4 * (y * width + x)] < 170);
            return Array.from({length: width}, (_, x) => highest(x) ?? null);
        }""")
