"""Where data and the cache live, and what does not count in a folder."""

import os
from pathlib import Path

import platformdirs

APPLICATION = "ecg-arena"
_LITTER = (".DS_Store", ".localized", "Icon\r", "Thumbs.db", "desktop.ini", "__MACOSX")


def data_folder(given: str | Path | None = None) -> Path:
    chosen = given or os.environ.get("ARENA_DATA") or platformdirs.user_data_dir(APPLICATION)
    return Path(chosen).expanduser().resolve()


def cache_folder() -> Path:
    chosen = os.environ.get("ARENA_CACHE") or platformdirs.user_cache_dir(APPLICATION)
    return Path(chosen).expanduser().resolve()


def is_litter(path: Path) -> bool:
    """What macOS and Windows leave in a folder that was looked at, copied or unzipped."""
    return path.name in _LITTER or path.name.startswith("._")


def is_filled(folder: Path) -> bool:
    return folder.is_dir() and not all(map(is_litter, folder.iterdir()))
