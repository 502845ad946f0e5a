import base64
import zlib
from dataclasses import replace

import numpy as np
import pytest
from browser import ViewerPage, browser_page

from arena.contracts import ECG
from arena.report.viewer import HERE, Event, Track, Viewer, signal, viewer_page

FS = 250


def packed(leads, fs=FS):
    ecg = ECG(leads, fs, ("a", "b")[: np.ndim(leads)])
    return signal.packed_signal(lambda a, b: replace(ecg, leads=ecg.leads[a:b]), len(leads))


def unpacked(given, lead=0):
    """Sample by sample, as the module's docstring has it."""
    values = []
    for number, block in enumerate(given["blocks"]):
        content, level = zlib.decompress(base64.b64decode(block[lead])), 0
        count = min(given["size"], given["length"] - number * given["size"])
        large = iter(np.frombuffer(content[count:], "<i4").tolist())
        for code in np.frombuffer(content[:count], np.int8).tolist():
            level = next(large) if code == -128 else level if code == -127 else level + code
            values.append(np.nan if code == -127 else level * given["step"])
    return np.array(values)


def test_a_signal_comes_back_within_half_a_step_with_its_gaps_and_jumps():
    leads = np.random.default_rng(0).normal(0, 0.3, (70_000, 2))
    leads[65_000:66_000, 0], leads[9, 1] = np.nan, 4000
    given = packed(leads)
    assert (given["step"], given["reduced"], len(given["blocks"])) == (0.005, False, 2)
    for lead in (0, 1):
        np.testing.assert_allclose(unpacked(given, lead), leads[:, lead], atol=0.00251)


def test_a_signal_that_would_not_fit_loses_detail_and_says_so(monkeypatch):
    monkeypatch.setattr(signal, "MOST_CHARACTERS", 30_000)
    monkeypatch.setattr(signal, "MOST_SAMPLES_OF_ALL_LEADS", 1000)
    leads = np.random.default_rng(0).normal(0, 0.1, (70_001, 2))
    given = packed(leads, 360)
    assert given["reduced"] and given["thinning"] > 1 and given["leads"] == ["a"]
    assert sum(len(block[0]) for block in given["blocks"]) <= 30_000
    means = leads[: given["length"] * given["thinning"], 0].reshape(given["length"], -1).mean(1)
    np.testing.assert_allclose(unpacked(given), means, atol=0.501 * given["step"])


def quarter_hour():
    """A beat each second, and from the tenth minute two. Every hundredth is V, and 2 mV tall."""
    beats = np.r_[125 : 600 * FS : FS, 600 * FS + 62 : 900 * FS : FS // 2]
    labels, lead = np.where(np.arange(len(beats)) % 100 == 50, "V", "N"), np.zeros(900 * FS)
    lead[beats], lead[301 * FS : 302 * FS] = np.where(labels == "V", 2, 1), np.nan
    lists = {"Tall": [Event(at, at, "V") for at in beats[labels == "V"]]}
    lists["Backwards"] = [Event(at, at, "N") for at in beats[labels == "N"][::-1]]
    track = Track("", beats, labels)
    return Viewer(FS, len(lead), packed(lead), beats, np.diff(beats), ["N", "V"], [track], lists)


def test_the_timeline_has_each_minutes_rate_and_beats():
    timeline = quarter_hour().as_json()["timeline"]
    assert (timeline["seconds"], timeline["rates"]) == (60, [60] * 10 + [120] * 5)
    (_, _, normal), (_, _, ventricular) = timeline["rows"]
    assert ventricular == [1, 0, 1, 0, 1, 1, 0, 1, 0, 1, 1, 1, 2, 1, 1]
    assert np.add(normal, ventricular).tolist() == [60] * 10 + [120] * 5


@pytest.mark.parametrize("width", [390, 1280])
def test_the_paper_shows_the_signal_wherever_one_goes(tmp_path, width):
    (file := tmp_path / "page.html").write_bytes(viewer_page(HERE / "viewer.html", quarter_hour()))
    with browser_page(width) as (page, refused):
        viewer = ViewerPage(page, file)

        def middle():
            return sum(viewer.shown()) / 2 / FS

        assert middle() == 50.5 and "N V N" in viewer.said()
        tops = np.array(viewer.trace()[30:-30], float)
        assert 30 + tops.argmin() == pytest.approx(30 + len(tops) / 2, abs=2)
        assert np.median(tops) - tops.min() == pytest.approx(100, abs=6)  # four squares of 0.5 mV
        for key, expected in [("n", 150.5), ("n", 250.5), ("p", 150.5)]:
            page.keyboard.press(key)
            assert middle() == expected
        assert page.inner_text("#place") == "2 of 12"

        viewer.go("5:01.5")
        assert viewer.trace()[30 + len(tops) // 2] is None  # the gap, in the second block
        page.click("#next")
        assert middle() == 350.5

        timeline = page.locator("#timeline")
        left, right = 54 if width < 600 else 96, timeline.bounding_box()["width"] - 26
        timeline.click(position={"x": left + 0.7 * (right - left), "y": 20})
        assert middle() == pytest.approx(630, abs=4)
        assert page.inner_text("#tally") == "0:10:00 to 0:11:00: 120 a minute, N 119, V 1"

        (start, end), box = viewer.shown(), page.locator("#paper").bounding_box()
        page.mouse.move(box["x"] + 0.75 * box["width"], box["y"] + 100)
        page.mouse.down()
        page.mouse.move(box["x"] + 0.25 * box["width"], box["y"] + 100)
        page.mouse.up()
        assert viewer.shown()[0] == pytest.approx((start + end) / 2, abs=3)
        page.keyboard.press("-")
        assert np.ptp(viewer.shown()) == pytest.approx(2 * (end - start))

        viewer.choose("Backwards")
        page.click("#later")
        assert page.inner_text("#place") == "101 to 200 of 1,188"
        page.check("#by-time")
        assert viewer.events()[0][0] == "0:00:00.5"
        assert page.evaluate("document.documentElement.scrollWidth") == width and not refused


def test_two_fingers_zoom(tmp_path):
    (file := tmp_path / "page.html").write_bytes(viewer_page(HERE / "viewer.html", quarter_hour()))
    with browser_page(390) as (page, _):
        viewer, touch = ViewerPage(page, file), page.context.new_cdp_session(page)
        before, y = np.ptp(viewer.shown()), page.locator("#paper").bounding_box()["y"] + 100
        for kind, reach in [("touchStart", 40), ("touchMove", 60), ("touchMove", 80)]:
            points = [{"x": 195 + side * reach, "y": y, "id": side + 1} for side in (-1, 1)]
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        assert np.ptp(viewer.shown()) == pytest.approx(before / 2, rel=0.02)
