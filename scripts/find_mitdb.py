"""For `make run`: gets MIT-BIH. Prints the flag for simulated patients if there is no network."""

import sys

from arena.data.download import NoNetwork
from arena.data.library import Library
from arena.errors import ArenaError
from arena.formats.files.folders import data_folder

try:
    _ = Library(data_folder(None)).open("mitdb").records
except NoNetwork as error:
    print(f"{error}\nThere is no network. Running on SIMULATED patients instead.", file=sys.stderr)
    print("--simulated")
except (ArenaError, OSError) as error:
    print(f"error: {error}", file=sys.stderr)
    print("To try the arena meanwhile: .venv/bin/arena run aami5 --simulated", file=sys.stderr)
    sys.exit(2)
