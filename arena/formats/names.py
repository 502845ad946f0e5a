"""What the names of signals and of units say, in the languages that devices export."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from arena.formats.recording import Channel

_VOLT = r"v|volts?|volt(?:ios?|ia|s)|в|вольт\w*|伏特?|ボルト|볼트"
_PREFIXES = {
    1e3: "",
    1.0: "m|mill?i|м|милли|毫|ミリ|밀리",
    1e-3: "u|μ|mc|mi[ck]ro|мк|микро|微|マイクロ|마이크로",
    1e-6: "n|nano",
}
_OTHER_UNIT = re.compile(
    r"bpm|(1|b|beats|breaths|l|ml)?/(min|s|sec)|[mμu]?s|m?sec(onds)?|%|percent|[cm]m\[?(hg|h2o)\]?"
    r"|[hk]?pa|mbar|[km]?(ohms?|ω)|(°|deg(rees)?_?)[cf]?|celsius|m?g|m/s\^?2|(deg|°|rad)/s|m?l|rpm"
    r"|(micro)?siemens|hz|db|bool(ean)?"
)
_COUNTS = re.compile(r"ad[cu]|counts?|lsb|raw|bits?|a\.?u\.?|nu|no_?units?")

LEAD_WORDS = (
    r"(?<![a-z])lead(?![a-z])|ableitung|d[eé]riva[tcçz]\w+|afleiding|отведение|导联|導程|誘導|유도"
)
LEAD = re.compile(
    r"(ml)?i{1,3}|av[rlf]|(m|mod)?v\d?r?|v\dv\d|d\d|di{1,3}|(mcl|ml|cm|cc|cs)\d|v[xyz]|e?[ae]-?[si]"
    r"|(l[al]|v[x\d])(ra|la|rl)"
)
_SAYS_ECG = re.compile(
    rf"e[ck]g|ele[ck]tro[ck]ardiogra\w+|экг|心[电電][图圖図]?|심전도|{LEAD_WORDS}"
)
# Derived from an ECG, or recorded beside one.
_SOMETHING_ELSE = re.compile(
    r"e[eom]g|resp|pleth|ppg|s[ap]o2|co2|tohr|heart.?rate|pressure|temperat|accel|gyro|breath|atmung"
    r"|airflow|snore|battery|marker|trigger|annotation|呼吸|心率|心拍数"
    r"|(?<![a-z])(hrv?|rri?|ibi|bpm|off|rate|peaks?|status|quality|label|event|puls[eo]?|temp|flow"
    r"|[an]?i?bp|art|pap|cvp|icp|eda|gsr|bvp|pcg|acc[xyz]?|thor(ax)?|abd(o|omen)?)(?![a-z])"
)
# C1 to C6 on their own are chest leads too.
_SCALP = re.compile(
    r"(fp|af|f[tc]?|tp?|cp|po?|o)(\d\d?|z)(\W.*)?|cz(\W.*)?|c\d\W+([am]\d|[cp]\w|ref)"
)
_NONDESCRIPT = re.compile(
    r"(record.*)?(exg)?(sig(nal)?s?|ch(an(nel)?)?|col(umn)?|val(ues?)?|amplitude|voltage|data"
    r"|samples?|raw|adc|analog|[xy]|[muµμ]v|(micro|milli)?volts?)?\d*"
)


@lru_cache(maxsize=256)
def millivolts_per(unit: str) -> float | None:
    """For a unit of voltage in any usual spelling; None for anything else."""
    unit = _folded(unit)
    spellings = ((scale, f"(?:{prefix})-?(?:{_VOLT})") for scale, prefix in _PREFIXES.items())
    return next((scale for scale, pattern in spellings if re.fullmatch(pattern, unit)), None)


@lru_cache(maxsize=256)
def measures_something_else(unit: str) -> bool:
    return bool(_OTHER_UNIT.fullmatch(_folded(unit)))


def means_counts(unit: str) -> bool:
    return bool(_COUNTS.fullmatch(_folded(unit)))


def _folded(unit: str) -> str:
    return unicodedata.normalize("NFKC", unit).lower().replace(" ", "").strip()


@lru_cache(maxsize=256)
def names_a_lead(name: str) -> bool:
    name = name.casefold()
    is_lead = _SAYS_ECG.search(name) or LEAD.fullmatch(bare(name))
    return bool(is_lead) and name != "mv" and not _SOMETHING_ELSE.search(name)


def is_ambiguous(channel: Channel) -> bool:
    """Whether a lead's name is also that of a digital or analogue input, a current or a voltage."""
    return bool(re.fullmatch(r"d\d|[da]?i|v", f"{channel.name}{channel.sensor}".casefold()))


def is_nondescript(name: str) -> bool:
    return bool(_NONDESCRIPT.fullmatch(bare(name)))


def names_a_signal(name: str) -> bool:
    """Whether it is any name that a signal is known to have."""
    is_known = names_a_lead(name) or is_nondescript(name) or _names_another(name)
    return is_known and any(map(str.isalpha, name))


def bare(name: str) -> str:
    """`ii` for `ECG Lead II`."""
    name = name.casefold()
    return re.sub(r"[\W_]+", "", _SAYS_ECG.sub("", name)) or re.sub(r"\W+", "", name)


def leads_and_others(channels: Sequence[Channel]) -> tuple[list[int], list[int]]:
    """The positions of those that are named as ECG leads, and of those that plainly are none."""
    said = [f"{each.name} {each.sensor}".strip().casefold() for each in channels]
    # D1 and DI are lead I in some languages, and else an electrode on a dense cap, or an input.
    on_a_cap = any(
        (_SAYS_ECG.search(name) and names_a_lead(name)) or _SCALP.fullmatch(name) or name == "b1"
        for name in said
    )
    leads, others = [], []
    for at, (name, channel) in enumerate(zip(said, channels, strict=True)):
        is_electrode = on_a_cap and re.fullmatch(r"d\d+|di", name) and "dii" not in said
        if is_electrode or _names_another(name) or measures_something_else(channel.unit):
            others.append(at)
        elif names_a_lead(channel.name) or names_a_lead(channel.sensor):
            leads.append(at)
    return leads, others


@lru_cache(maxsize=256)
def _names_another(name: str) -> bool:
    name = name.casefold()
    return bool(_SOMETHING_ELSE.search(name) or _SCALP.fullmatch(name))
