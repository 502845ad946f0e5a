"""Run the named benchmarks, or all, on the data in `ARENA_DATA`. Exits with 1 on a miss."""

import sys

from arena.errors import unknown
from benchmarks import NAMES, measure


def main(names: list[str]) -> int:
    for name in set(names) - set(NAMES):
        sys.exit(unknown("benchmark", name, NAMES))
    all_met = True
    for name in names or NAMES:
        print(name, flush=True)
        for figure in measure(name):
            print(figure)
            all_met &= figure.met
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
