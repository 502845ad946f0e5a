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
