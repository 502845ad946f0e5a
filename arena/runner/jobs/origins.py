"""Whose code a module is: the arena's, a plugin's or a library's."""

import sys
import sysconfig
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

# Importing these does the same in any process, and starts nothing that a fork would break.
PRELOADED = {"numpy", "scipy", "sklearn", "pandas", "wfdb", "numba", "torch", "pywt"}
# Python sees the files that these read, and their own settings change no result.
KNOWN_LIBRARIES = PRELOADED | {
    *("xgboost", "lightgbm", "statsmodels", "skfuzzy", "sleepecg", "neurokit2", "matplotlib"),
    *("joblib", "threadpoolctl", "llvmlite", "PIL", "yaml", "pydantic", "pydantic_core"),
    *("markupsafe", "charset_normalizer", "skorch", "arena"),
}

PACKAGE = Path(__file__).parents[2]
# Inside the package in a wheel, and beside it in a checkout.
BUILT_INS = PACKAGE / "plugins" if (PACKAGE / "plugins").is_dir() else PACKAGE.parent / "plugins"
_LIBRARY_FOLDERS = {"site-packages", "dist-packages"}
_STANDARD_LIBRARY = Path(sysconfig.get_path("stdlib"))

# The installed packages that this process has taken a plugin from.
plugin_packages: set[str] = set()


def is_plugins(namespace: Mapping[str, Any]) -> bool:
    """Whether these are the globals of a plugin or its helper, and not of a built-in one."""
    package, file = package_of(namespace), namespace.get("__file__")
    if package in KNOWN_LIBRARIES:
        return False
    return package == "__main__" or package in plugin_packages or is_users(str(file))


def package_of(namespace: Mapping[str, Any]) -> str:
    return str(namespace.get("__name__")).partition(".")[0]


def is_known(package: str) -> bool:
    return package in KNOWN_LIBRARIES or package in sys.stdlib_module_names


@cache
def is_users(path: str) -> bool:
    file = Path(path)
    return file.is_absolute() and not (is_library(file) or is_the_arena(file))


def is_library(path: Path) -> bool:
    installed = _LIBRARY_FOLDERS & set(path.parts) or path.is_relative_to(_STANDARD_LIBRARY)
    return bool(installed) and not is_the_arena(path)


def is_the_arena(path: Path) -> bool:
    return path.is_relative_to(PACKAGE) or path.is_relative_to(BUILT_INS)
