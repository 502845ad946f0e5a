"""Puts the pages of `arena site` into the docs site."""

from functools import cache

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

from arena.report.site import site_pages

built_once = cache(site_pages)  # `mkdocs serve` builds again after each edit


def on_files(files: Files, config: MkDocsConfig) -> Files:
    for name, page in built_once(manual="../index.html").items():
        files.append(File.generated(config, f"leaderboard/{name}", content=page))
    return files
