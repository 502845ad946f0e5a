"""Where data and the cache live."""

import os
from pathlib import Path

import platformdirs

APPLICATION = "ecg-arena"


def data_folder(given: str | Path | None = None) -> Path:
    chosen = given or os.environ.get("ARENA_DATA") or platformdirs.user_data_dir(APPLICATION)
    return Path(chosen).expanduser().resolve()


def cache_folder() -> Path:
    chosen = os.environ.get("ARENA_CACHE") or platformdirs.user_cache_dir(APPLICATION)
    return Path(chosen).expanduser().resolve()
