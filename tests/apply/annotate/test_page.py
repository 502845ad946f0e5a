"""Findings, tables and the page, from labels that are laid out by hand."""

import csv
import io
import re
from pathlib import Path

import numpy as np
import pytest
import wfdb
from browser import ViewerPage, browser_page

from arena.apply.annotate.command import RESULTS
from arena.apply.annotate.findings import extreme_rates, findings, hours
from arena.apply.annotate.labelled import Labelled
from arena.apply.models.manifest import Provenance
from arena.contracts import Episode, EpisodeKind
from arena.errors import ArenaError
from arena.formats.recording import Channel, ChosenLeads, Hints, Recording
from arena.runner.steps.pieces import Answer
from arena.tasks.beats.annotation_files import score_folder

FS, SECONDS = 100, 5400
ODD = "<img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def found():
    """90 minutes with a beat each second, but for what is set here by the second."""
    labels = dict.fromkeys(range(1, SECONDS), "N")
    labels |= {100: "V", 200: "V", 201: "F", 300: "S", 301: "S", 400: "V", 401: "S"}
    labels |= dict.fromkeys([4000, 4000.5, 4001, 4001.5, 4002, 4002.5, 4003, 4003.5, 4004], "V")
    labels |= {3499: "V", 3700: "V"}  # on both sides of the noise, and so no couplet
    for second in (*range(501, 505), *range(3500, 3700)):
        del labels[second]
    spans = [(1000, 1200, "AF"), (3500, 3700, "NOISE"), (4500, 4560, "AF")]
    episodes = [Episode(a * FS, b * FS, EpisodeKind[kind]) for a, b, kind in spans]
    samples = (np.array(sorted(labels)) * FS).astype(int)
    recording = Recording(Path(f"{ODD}.csv"), Hints(), fs=FS, unit="mV")
    recording.take([Channel("</script>")], ChosenLeads([0], 0))
    recording.append(np.isin(np.arange(SECONDS * FS), samples)[:, None].astype(float))
    answer = Answer(samples, np.array([labels[at] for at in sorted(labels)]), None, episodes, [])
    origin = Provenance(suite="s", entry="e", symbols={name: name for name in "NSVFQ"})
    yield Labelled(recording, answer, origin)
    recording.close()


@pytest.fixture(scope="module")
def folder(found, tmp_path_factory):
    folder = tmp_path_factory.mktemp("labels")
    for ending, content_of in RESULTS.items():
        (folder / f"a.{ending}").write_bytes(content_of(found))
    return folder


def test_the_table_of_episodes(folder):
    rows = csv.DictReader(io.StringIO((folder / "a.episodes.csv").read_text()))
    columns = "kind", "start_sample", "end_s", "duration_s", "beats", "beats_a_minute"
    assert [",".join(row[name] for name in columns) for row in rows] == [
        "ventricular couplet,20000,201.0000,1.0000,2,60.0",
        "supraventricular couplet,30000,301.0000,1.0000,2,60.0",
        "pause,50000,505.0000,5.0000,,",
        "atrial fibrillation,100000,1200.0000,200.0000,200,60.0",
        "noise,350000,3700.0000,200.0000,,",
        "ventricular run,400000,4004.0000,4.0000,9,120.0",
        "atrial fibrillation,450000,4560.0000,60.0000,60,60.0",
    ]


def test_rates_take_in_a_pause_but_no_unreadable_part(found):
    lowest, highest = extreme_rates(found)
    assert (lowest.rate, highest.rate, highest.start) == (8 * 60 / 12, 120, 4000 * FS)
    assert lowest.start <= 500 * FS and lowest.end >= 505 * FS


def test_the_hours(found):
    (_, first), (start, second) = hours(found, findings(found))
    assert start == 3600 * FS
    assert {name: (first[name], second[name]) for name in first} == {
        **{"Analysed": ("97%", "94%"), "Beats": ("3,495", "1,704"), "Mean rate": ("60", "60")},
        **{"Lowest": ("40", "60"), "Highest": ("60", "120"), "N beats": ("3,487", "1,694")},
        **{"S beats": ("3", "0"), "V beats": ("4", "10"), "F beats": ("1", "0")},
        **{"Q beats": ("0", "0"), "V couplets": ("1", "0"), "V runs": ("0", "1")},
        **{"S couplets": ("1", "0"), "S runs": ("0", "0"), "Pauses": ("1", "0")},
        "AF": ("0:03:20", "0:01:00"),
    }


@pytest.mark.parametrize("fs", [FS, 360])
def test_the_tables_score_as_the_annotation_file_does(folder, tmp_path, fs):
    (tmp_path / "a.hea").write_text(f"a 0 {fs} {SECONDS * fs}\n")
    marks = sorted([(at, "N", "") for at in range(1, SECONDS)] + [(1100.5, "+", "(AFIB")])
    times, symbols, notes = map(list, zip(*marks, strict=True))
    samples = (np.array(times) * fs).astype(int)
    wfdb.wrann("a", "atr", samples, symbols, aux_note=notes, write_dir=tmp_path)
    (folder / "summary.csv").write_text("file,status,results\n")
    scores = score_folder(tmp_path, "csv", folder, "atr", 0)
    assert scores == score_folder(tmp_path, "arena", folder, "atr", 0)
    gross = scores["gross"]
    assert (gross["confusion"]["Nx"], gross["confusion"]["No"]) == (200, 4)
    assert gross["af"]["seconds"]["ppv"] == [159.5, 260]


def test_a_table_that_a_spreadsheet_saved_is_read_and_a_wrong_one_refused(tmp_path):
    (tmp_path / "a.hea").write_text("a 0 100 1000\n")
    wfdb.wrann("a", "atr", np.array([150, 250]), ["N", "V"], write_dir=tmp_path)

    def score(text):
        (tmp_path / "a.csv").write_text(text, "utf-8-sig")
        return score_folder(tmp_path, "csv", tmp_path, "atr", 0)

    scores = score("sample;time_s;label\r\n150;1,5;N\r\n250;2,5;S\r\n;;\r\n")
    assert scores["gross"]["confusion"] == {"Nn": 1, "Vs": 1}
    assert "no .episodes.csv" in scores["notes"][0]
    assert score("sample,time_s,label\n")["gross"]["confusion"] == {"No": 1, "Vo": 1}
    for text, cause in [
        ("time,II\n0,0.1\n", "needs a header row"),
        ("sample,time_s,label\n150,1.5,usual\n", "'usual' have no EC57 class"),
        ("sample,time_s,label\n150,soon,N\n", "a.csv:2: needs seconds"),
    ]:
        with pytest.raises(ArenaError, match=cause):
            score(text)


@pytest.mark.parametrize("width", [390, 1280])
def test_the_page_says_when_and_shows_what(folder, width):
    with browser_page(width) as (page, refused):
        viewer = ViewerPage(page, folder / "a.html")
        assert page.inner_text("h1") == f"{ODD}.csv" and not page.locator("img").count()
        assert re.search(r"V\s+ventricular ectopic\s+14", page.inner_text("#findings"))
        assert page.locator("#hours tbody tr").count() == 2
        assert len(viewer.events()) == 7 + 2
        viewer.choose("V beats")
        assert [time for time, *_ in viewer.events()][:2] == ["0:01:40.0", "0:03:20.0"]
        viewer.choose("Atrial fibrillation")
        assert [time for time, *_ in viewer.events()] == ["0:16:40.0", "1:15:00.0"]
        page.locator("#hours button").last.click()
        assert sum(viewer.shown()) / 2 == 3600 * FS

        for times in ("0:16:40 to 0:20:00", "1:15:00 to 1:16:00"):
            shade = page.locator(f"h3:has-text('{times}') + .strip rect:has(title)")
            assert shade.text_content() == "atrial fibrillation"
            assert shade.get_attribute("width") == "1076"
        beats = page.locator(".strip rect[width='28']").all()
        assert len(beats) >= 4
        for box in (beat.bounding_box() for beat in beats):
            assert 16 <= box["x"] <= width - 16 - box["width"]
        assert page.evaluate("document.documentElement.scrollWidth") == width and not refused
