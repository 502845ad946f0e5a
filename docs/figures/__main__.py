"""Run what the measured tables rest on, with the data in ARENA_DATA, and rewrite them."""

import argparse
import sys

from arena import ArenaError
from arena.errors import unknown
from docs.figures import pages
from docs.figures.catalog import markdown
from docs.figures.runs import Runs


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m docs.figures", description=__doc__)
    parser.add_argument("names", nargs="*", help="pages, such as noise.md, or tables; default: all")
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--offline", action="store_true")
    options = parser.parse_args()
    places = [(page, name) for page in pages.every_page() for name in pages.names_in(page)]
    known = {each for page, name in places for each in (page.name, name)}
    for name in set(options.names) - known:
        parser.error(unknown("page or table", name, known))
    try:
        with Runs(options.jobs, options.offline) as runs:
            for page, name in places:
                if not options.names or {page.name, name} & {*options.names}:
                    print(f"{page.name}: {name}", flush=True)
                    pages.rewrite(page, name, markdown(name, runs))
    except ArenaError as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
