"""A mirror on the loopback address, which can be told to misbehave, and a database to serve."""

import contextlib
import functools
import hashlib
import re
import threading
import time
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import numpy as np

SAMPLES = 50_000


def write_database(folder, records=("100", "101"), annotator="atr", lists=("RECORDS", "sums")):
    folder.mkdir(parents=True)
    random = np.random.default_rng(0)
    for record in records:
        (folder / record).parent.mkdir(parents=True, exist_ok=True)
        name = Path(record).name
        (folder / f"{record}.hea").write_text(f"{name} 1 360 {SAMPLES}\n{name}.dat 16 200\n")
        (folder / f"{record}.dat").write_bytes(random.bytes(2 * SAMPLES))
        if annotator:
            (folder / f"{record}.{annotator}").write_bytes(b"\x64\x04\0\0")
    if "RECORDS" in lists:
        (folder / "RECORDS").write_text("\n".join(records) + "\n")
    if "sums" in lists:
        write_sums(folder)
    return folder


def write_sums(folder):
    files = {name: data for name, data in files_in(folder).items() if name != "SHA256SUMS.txt"}
    lines = (f"{hashlib.sha256(data).hexdigest()} {name}\n" for name, data in files.items())
    (folder / "SHA256SUMS.txt").write_text("".join(lines))


def files_in(folder):
    paths = (path for path in sorted(folder.rglob("*")) if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


class _Handler(SimpleHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def setup(self):
        super().setup()
        self.server.connections.append(self.client_address)

    def handle(self):
        with contextlib.suppress(ConnectionError):
            super().handle()

    def send_error(self, status, *_, **headers):
        """As real servers do, it keeps the connection."""
        self.send_response(status)
        for name, value in {"Content-Length": "5", **headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(b"Sorry")

    def do_GET(self):
        server, path = self.server, Path(self.translate_path(self.path))
        asked = re.fullmatch(r"bytes=(\d+)-", self.headers.get("Range", ""))
        server.asked.append((path.name, int(asked[1]) if asked else 0))
        server.times.append(time.monotonic())
        fault = next(server.faults.get(path.name, server.faults.get("*", iter(()))), None)
        if isinstance(fault, int):
            return self.send_error(fault)
        if isinstance(fault, tuple):
            return self.send_error(fault[0], **{"Retry-After": fault[1]})
        if isinstance(fault, float):
            server.released.wait(fault)
        if not path.is_file():
            return super().do_GET()
        content = path.read_bytes()
        first = int(asked[1]) if asked and server.ranges else 0
        self.send_response(206 if first else 200)
        if first:
            self.send_header("Content-Range", f"bytes {first}-{len(content) - 1}/{len(content)}")
        body = content[first:]
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        if fault == "garble":
            body = body[::-1]
        self.close_connection = fault in ("cut", "stall")
        self.wfile.write(body[: len(body) // 2] if self.close_connection else body)
        if fault == "stall":
            server.released.wait(60)

    def log_message(self, *arguments):
        pass


@contextlib.contextmanager
def serving(root):
    """`faults[file]` iterates over what to do instead; the file `*` is any other.

    That is a status, a status with its Retry-After, seconds of delay, cut, garble or stall.
    """
    server = ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(_Handler, directory=root))
    server.root, server.address = root, f"http://127.0.0.1:{server.server_port}"
    server.asked, server.faults, server.ranges = [], {}, True
    server.connections, server.times = [], []
    server.released = threading.Event()
    threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
    try:
        yield server
    finally:
        server.released.set()
        server.shutdown()
        server.server_close()
