"""The manual's examples still work. Those that `test_installed.py` runs are only resolved here."""

import ast
import inspect
import pkgutil
import re
import shlex
import shutil
import textwrap
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
import typer
import yaml
from browser import browser_page

import arena
from arena.cli import app
from arena.data.suite.loading import load_suite
from arena.data.suite.options import name_and_options
from arena.runner.registry.sources import BUILT_IN_SOURCES, offers

ROOT = Path(__file__).parent.parent
PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text("utf-8")
    for path in [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
}
FENCED = re.compile(r"(?ms)^```(\w*)\n(.*?)^```")
ARENA = typer.main.get_command(app)
BUILT_IN = {key: each for source in BUILT_IN_SOURCES for key, each in offers(source).items()}
NOT_INSTALLED = {"dask_jobqueue"}
USERS_PLUGINS = {"mine", "forest", "nearest-mean"}  # that the pages have the reader write


def blocks(language):
    return [
        pytest.param(code, id=f"{name}-{number}")
        for name, page in PAGES.items()
        for number, (stated, code) in enumerate(FENCED.findall(page))
        if stated == language
    ]


def in_prose(pattern):
    prose = " ".join(" ".join(FENCED.sub("", page).split()) for page in PAGES.values())
    return sorted({span for span in re.findall("`([^`]+)`", prose) if re.match(pattern, span)})


def command_lines(language):
    text = "".join(block.values[0] for block in blocks(language))
    return sorted(set(re.findall(r"(?m)^(?:\w+=\S+ )*(arena [^#\n]*[^#\s])", text)))


def command_of(words):
    command, rest = ARENA, words[1:]
    while rest and hasattr(command, "commands") and not rest[0].startswith("-"):
        command = command.commands[rest.pop(0)]
    return command, rest


def flags_of(command):
    own = {flag for each in command.params for flag in (*each.opts, *each.secondary_opts)}
    return own.union(["--help"], *map(flags_of, getattr(command, "commands", {}).values()))


@pytest.mark.parametrize("line", command_lines("sh") + in_prose(r"arena run [a-z]"))
def test_a_command_parses_and_names_what_is_shipped(line):
    command, rest = command_of(shlex.split(line))
    given = command.make_context("arena", rest).params
    for name in given["suites"] if command.name == "run" else ():
        if not str(name).endswith(".yaml"):
            assert set(given["only"] or ()) <= {each.name for each in load_suite(name).entries}


@pytest.mark.parametrize("line", command_lines("") + in_prose("arena "))
def test_a_synopsis_has_the_commands_flags(line):
    command, _ = command_of(line.split())
    assert set(re.findall(r"--[\w-]+", line)) <= flags_of(command)


def test_every_flag_in_the_text_is_some_commands():
    assert {re.match(r"--[\w-]+", span)[0] for span in in_prose(r"--\w")} <= flags_of(ARENA)


@pytest.mark.parametrize("code", blocks("yaml"))
def test_a_suite_is_valid_and_its_plugins_take_their_parameters(code, tmp_path):
    written = yaml.safe_load(textwrap.dedent(code))
    written = {"entries": written} if isinstance(written, list) else written
    if not ({"data", "entries"} <= written.keys() or "extends" in written):  # a part of a suite
        written["extends"] = "aami5"
    (tmp_path / "suite.yaml").write_text(yaml.safe_dump(written))
    assert load_suite(tmp_path / "suite.yaml").entries
    for entry in written.get("entries", []):
        for kind in entry.keys() & {kind for kind, _ in BUILT_IN}:
            for part in entry[kind] if isinstance(entry[kind], list) else [entry[kind]]:
                name, parameters = name_and_options(part)
                if ":" not in name and name not in USERS_PLUGINS:
                    method = BUILT_IN[kind, name]
                    method = pkgutil.resolve_name(method) if isinstance(method, str) else method
                    inspect.signature(method).bind_partial(**parameters)


@pytest.mark.parametrize("code", blocks("python") + in_prose(r"arena\.\w+\(.*\)$"))
def test_python_imports_what_exists_and_calls_it_rightly(code):
    for node in ast.walk(ast.parse(code)):
        is_import = isinstance(node, ast.Import | ast.ImportFrom)
        if is_import and getattr(node, "module", "") not in NOT_INSTALLED:
            exec(ast.unparse(node), {})
        if isinstance(node, ast.Call) and re.fullmatch(r"arena[.\w]+", ast.unparse(node.func)):
            function = eval(ast.unparse(node.func), {"arena": arena})
            inspect.signature(function).bind(*node.args, **{k.arg: k for k in node.keywords})


@pytest.mark.parametrize("name", re.findall(r"(?m)^::: (\S+)", PAGES["docs/reference/api.md"]))
def test_the_api_reference_names_what_exists(name):
    assert pkgutil.resolve_name(name).__name__.endswith(name.rpartition(".")[2])


def test_the_examples_for_python_run(cohort, tmp_path, monkeypatch, capsys):
    mitdb = shutil.copytree(cohort, tmp_path / "mitdb")
    for record in ("100", "208", "233"):  # one patient, whom the classifier must then fit
        for ending in ("hea", "atr"):
            shutil.copy(mitdb / f"p0.{ending}", mitdb / f"{record}.{ending}")
    monkeypatch.setenv("ARENA_DATA", str(tmp_path))
    names = {}
    for _, code in FENCED.findall(PAGES["docs/how-to/python.md"].partition("## Use a built-in")[2]):
        exec(code, names)
    assert len(names["beats"]) == pytest.approx(len(arena.load_record("mitdb/100").beats), abs=3)
    assert float(capsys.readouterr().out.split()[0]) > 0.9


def test_the_search_is_in_sight_finds_networks_and_takes_a_colon(tmp_path):
    pytest.importorskip("material", reason="needs the extra `docs`")
    from mkdocs.commands.build import build
    from mkdocs.config import load_config

    quick = {"hooks": [], "plugins": ["search"], "strict": False}
    build(load_config(str(ROOT / "mkdocs.yml"), site_dir=str(tmp_path), **quick))
    files = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with ThreadingHTTPServer(("127.0.0.1", 0), files) as server, browser_page() as (page, refused):
        threading.Thread(target=server.serve_forever, daemon=True).start()
        for asked, found in (("PyTorch", "network"), ("CNN", "network"), ("fs: 500", "html")):
            page.goto(f"http://127.0.0.1:{server.server_port}/index.html")
            page.get_by_role("textbox", name="Search").press_sequentially(asked)
            page.wait_for_selector(f".md-search-result__item:first-child [href*={found}]")
        server.shutdown()
    assert not refused
