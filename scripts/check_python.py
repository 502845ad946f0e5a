"""For `make`: stops where the arena cannot be installed. It must run on any Python, however old."""

import platform
import sys

OLDEST_PYTHON, OLDEST_MACOS = (3, 11), 14  # the latter for the torch of constraints.txt

if sys.version_info[:2] < OLDEST_PYTHON:
    sys.exit(
        "The arena needs Python 3.11 or later, and this is " + platform.python_version() + ". "
        "Install a newer one, and name it as in: make run PYTHON=python3.12"
    )
if platform.system() == "Darwin":
    if platform.machine() != "arm64":
        sys.exit("PyTorch has no recent build for Intel Macs, nor for a Python made for them.")
    if int(platform.mac_ver()[0].split(".")[0]) < OLDEST_MACOS:
        sys.exit("Before macOS 14, install with the README's plain commands, and not with make.")
