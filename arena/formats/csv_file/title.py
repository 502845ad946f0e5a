"""What the text above the rows says of the rate, the unit and the leads, in any language.

That text may name a person. Only numbers, units and the names of signals are taken from it.
"""

import json
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from arena.formats.csv_file.cells import INVISIBLE, SECONDS_PER_UNIT
from arena.formats.names import LEAD, LEAD_WORDS, millivolts_per, names_a_lead
from arena.formats.recording import HIGHEST_RATE_HZ, LOWEST_RATE_HZ, USUAL_RATES_HZ, Channel

RATE_KEY = (
    r"sampl\w{0,4}[ _-]?(?:rate|freq\w*)"
    r"|(?<![a-z])(?:fs|sr(?= ?[=:]|$)|srate|sfreq|fsample|sps)(?![a-z])"
    r"|samples per second|(?:abtast|mess)(?:rate|frequenz)|chantillonnage|muestreo|campionamento"
    r"|amostragem|дискретизации|[采取][样樣]频?率|サンプリング(?:周波数|レート)"
)
INTERVAL_KEY = (
    r"(?:sampl\w{0,4}[ _-]?|^\W*)(?:interval|period)|(?<![a-z])(?:dt|delta[ _]?[xt])(?![a-z])"
)

_NUMBER = r"(?<![\d.])(\d{1,3}(?: \d{3})+|\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)(?![.,]?\d)"
_HERTZ = (
    r"(k?)(?:hz|her[tcz]|sps|s(?:amples?|a)? ?(?:/|per )s|赫|ヘルツ|헤르츠|гц|герц|χερτζ|هي?رتز|הרץ"
    r"|เฮิร|हर्ट)"
)
_SECONDS = "|".join(sorted(SECONDS_PER_UNIT, key=len, reverse=True))
_KEYED_RATE = re.compile(rf"(?:{RATE_KEY})(?:[\W_]*(k?)hz)?[^\w.]*{_NUMBER} ?(?:{_HERTZ})?")
_IN_HERTZ = re.compile(rf"{_NUMBER}[\s,;\"]*{_HERTZ}|[(\[](k?)hz[)\]]\W*{_NUMBER}")
_INTERVAL = re.compile(
    rf"{_NUMBER} ?({_SECONDS}) ?(?:/|per )sample"
    rf"|(?:{INTERVAL_KEY})(?:[\W_]*({_SECONDS})\b)?[^\w.]*{_NUMBER}(?: ?({_SECONDS})\b)?"
)
_OF_A_FILTER = re.compile(
    r"filt|pass|notch|mains|line|band|cut|netz|(?<![a-z])[hl]pf?(?![a-z])|滤波|フィルタ|фильтр"
    r"|\d ?(hz)? ?(-|–|~|to) ?[\d.]+ ?k?hz"
)
_PERSONAL = re.compile(
    r"^\W*((first|last|full|sur|vor|nach|user) ?)?(name|nom|nombre|nome|naam|navn|namn|nimi)\b"
    r"|birth|\bdob\b|\bborn\b|geb(urt|oorte|oren)|naissance|nacimiento|nasci|patient|owner|subject"
    r"|姓名|名前|氏名|出生|生年月日|이름|생년월일|имя|рождения"
    r"|\b(1[89]|20)\d\d(\D\d\d?){2}|\b\d\d?[-./ ]+\w+[-./, ]+(1[89]|20)\d\d\b",  # a date
    re.IGNORECASE,
)
_KEY_AND_VALUE = re.compile(r"\W*?([^,;:=\t]+)[,;:=\t]+(.*)")


@dataclass(frozen=True)
class Title:
    """A rate that is not called one is `guessed`. `channels` describe the last columns."""

    fs: float | None
    guessed: bool
    unit: str
    lead: str
    channels: list[Channel]


def read_title(lines: list[str], width: int) -> Title:
    lines = [_plain(line) for line in lines]
    pairs = [_key_and_value(line) for line in lines if not is_personal(line)]
    units = {millivolts_per(value): value for _, value in pairs if millivolts_per(value)}
    named = {fs for line in lines for fs in _named_rates(line.lower())}
    others = {fs for line in lines for fs in _rates_in_hertz(line.lower())} or {
        float(usual[1])
        for _, value in pairs
        if (usual := re.fullmatch(r"(\d+) ?[^\d\x00-\x7f]+", value))
        and int(usual[1]) in USUAL_RATES_HZ
    }
    rates = named or others
    return Title(
        float(min(rates)) if len(rates) == 1 else None,
        not named,
        units.popitem()[1] if len(units) == 1 else "",
        next(filter(None, (_lead(*pair) for pair in reversed(pairs))), ""),
        _channels_in_json(lines, width) or _channels_in_turn(lines, width),
    )


def is_personal(line: str) -> bool:
    return bool(_PERSONAL.search(line))


def states_a_setting(line: str) -> bool:
    """Whether it gives the rate, the one unit or the one lead, and so is no heading or row."""
    line = _plain(line).lower()
    key, value = _key_and_value(line)
    is_unit = re.fullmatch(r"units?", key) and millivolts_per(value)
    is_key = re.fullmatch(LEAD_WORDS, key) or (key[1:] and key in value and not names_a_lead(key))
    is_lead = is_key and _lead(key, value)
    return bool(is_unit or is_lead or any(_named_rates(line)) or _IN_HERTZ.fullmatch(value))


def _plain(line: str) -> str:
    line = unicodedata.normalize("NFKC", line).translate(dict.fromkeys(map(ord, INVISIBLE)))
    return line.replace("\u066b", ".").strip()


def _key_and_value(line: str) -> tuple[str, str]:
    pair = _KEY_AND_VALUE.match(line[:500])
    key, value = pair.groups() if pair else ("", line[:500])
    return key.strip(" \"'#%"), value.strip(" \t\"'#%,;()[]")


def _number(text: str) -> float:
    """`1,000` is a thousand, and `511,922` has decimals."""
    grouped = re.fullmatch(r"[1-9]\d?[.,]000|[1-9][.,]\d{3}", text)
    return float(re.sub(r"[.,]", "", text) if grouped else text.replace(",", ".").replace(" ", ""))


def _named_rates(line: str) -> Iterator[float]:
    for kilo, number, kilo_after in _KEYED_RATE.findall(line):
        decimal = float(number.replace(",", ".").replace(" ", ""))
        if fs := 1000 * decimal if kilo or kilo_after else _number(number):
            yield fs
    for each in _INTERVAL.finditer(line):
        unit = SECONDS_PER_UNIT.get(each[2] or each[3] or each[5], 1.0)
        seconds = float((each[1] or each[4]).replace(",", ".").replace(" ", "")) * unit
        if 1 / HIGHEST_RATE_HZ <= seconds <= 1 / LOWEST_RATE_HZ:
            fs = 1 / seconds  # from a rounded interval
            yield next((r for r in USUAL_RATES_HZ if abs(fs / r - 1) < 1e-3), float(f"{fs:.7g}"))


def _rates_in_hertz(line: str) -> Iterator[float]:
    for each in () if _OF_A_FILTER.search(line) else _IN_HERTZ.finditer(line):
        number, kilo = each[1] or each[4], each[2] or each[3]
        fs = 1000 * float(number.replace(",", ".").replace(" ", "")) if kilo else _number(number)
        if LOWEST_RATE_HZ < fs <= HIGHEST_RATE_HZ:  # 60 itself is the mains
            yield fs


def _lead(key: str, value: str) -> str:
    """`I` from `Lead,Lead I`. In any language, the value repeats the key or is the name alone."""
    rest = re.sub(rf"{re.escape(key)}|{LEAD_WORDS}|第", "", value, flags=re.IGNORECASE).strip(" -.")
    is_lead = LEAD.fullmatch(rest.lower()) and not millivolts_per(rest)
    return rest if key and is_lead else ""


def _channels_in_turn(lines: list[str], width: int) -> list[Channel]:
    """After a line that counts the channels, a line for the name and one for the unit of each."""
    for at, line in enumerate(lines):
        if (counted := re.fullmatch(r"(\d{1,3}) channels?\W*", line)) and int(counted[1]) <= width:
            told = lines[at + 1 : at + 1 + 2 * int(counted[1])]
            if len(told) == 2 * int(counted[1]) and any(map(millivolts_per, told[1::2])):
                return list(map(Channel, told[::2], told[1::2]))
    return []


def _channels_in_json(lines: list[str], width: int) -> list[Channel]:
    """A list names the columns. Two shorter ones may pair some of them with their sensors."""
    text, channels = "\n".join(line.lstrip("#%/ ") for line in lines), []
    try:
        described = json.JSONDecoder().raw_decode(text, text.index("{"))[0]
        devices = list(_objects(described))
    except (ValueError, RecursionError):
        return []
    for device in devices:
        lists = {
            key.lower(): each
            for key, each in device.items()
            if isinstance(each, list) and each and all(isinstance(text, str) for text in each)
        }
        keys = [key for key in lists if re.search("col|chan|lead|label|signal|field", key)]
        names = max((lists[key] for key in keys), key=len, default=[])
        some = next((e for e in lists.values() if e is not names and set(e) <= set(names)), names)
        sensors, units = (
            dict(zip(some, next((lists[k] for k in lists if word in k), []), strict=False))
            for word in ("sensor", "unit")
        )
        channels += [Channel(name, units.get(name, ""), sensors.get(name, "")) for name in names]
    return channels if len(channels) in (width, width - 1) else []


def _objects(value: Any) -> Iterator[dict[str, Any]]:
    if isinstance(value, dict):
        yield value
        for each in value.values():
            yield from _objects(each)
