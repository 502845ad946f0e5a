"""The rhythms that a simulated heart may fall into, and how common each is."""

from dataclasses import dataclass

from .heart import Atria, Beat, Heart, Node, Ventricles
from .sampler import Sampler

SPELL_BEATS = (20, 200)
NODE_ODDS = {Node.USUAL: 83, Node.SICK: 6, Node.YOUNG: 8, Node.RACING: 3}
LASTING_FIBRILLATION_SHARE, LASTING_TACHYCARDIA_SHARE = 0.2, 0.06

ODDS = {
    "sinus": 3.0,
    "atrial beats": 3.0,
    "atrial bigeminy": 1.5,  # or trigeminy, or quadrigeminy
    "atrial runs": 1.2,
    "atrial tachycardia": 0.9,
    "ventricular beats": 2.5,
    "ventricular bigeminy": 1.2,
    "ventricular runs": 0.6,
    "idioventricular": 0.4,
    "mixed beats": 1.5,
    "fibrillation": 1.2,
    "flutter": 0.2,
    "pauses": 0.7,
    "av block": 0.5,
    "bundle branch block": 0.7,
}


@dataclass(frozen=True)
class Spell:
    """`gap` and `run` are the mean numbers of sinus and of ectopic beats in a row."""

    rhythm: str
    length: int
    gap: float
    run: float
    period: int


def play(heart: Heart, spell: Spell) -> None:
    """Add the next few beats of a spell."""
    rng = heart.rng
    match spell.rhythm.split():
        case ["sinus"]:
            heart.sinus(spell.length)
        case ["fibrillation"]:
            heart.fibrillation(2 * spell.length)
        case ["flutter"]:
            heart.flutter(2 * spell.length)
        case ["atrial", "tachycardia"]:
            heart.atrial(spell.length)
            heart.sinus(spell.length // 3)
        case ["idioventricular"]:
            heart.ventricular(3 + spell.length // 5, slow=True)
            heart.sinus(spell.length)
        case ["pauses"]:  # ended by a sinus beat or a junctional escape
            heart.late(rng.uniform(1.3, 2.2), Atria.SILENT if rng.bernoulli(0.15) else Atria.SINUS)
            heart.sinus(rng.count(2 * spell.gap + 3))
        case ["av", "block"]:
            for _ in range(rng.count(3 * spell.run)):
                heart.late(rng.near(1.93, 0.03))
            heart.sinus(rng.count(3 * spell.gap))
        case ["bundle", "branch", "block"]:
            heart.sinus(spell.length // 3, Ventricles.BLOCKED)
            heart.sinus(spell.length // 2)
        case [origin, pattern]:
            atrial = origin == "atrial" or (origin == "mixed" and rng.bernoulli(0.5))
            ectopic, sinus = {
                "beats": (1 + rng.bernoulli(0.08), rng.count(spell.gap)),
                "bigeminy": (1, spell.period + 2 * rng.bernoulli(0.08)),
                "runs": (rng.count(spell.run), rng.count(spell.gap / 2)),
            }[pattern]
            (heart.atrial if atrial else heart.ventricular)(ectopic)
            heart.sinus(sinus)


def beat_sequence(rng: Sampler, length: int) -> list[Beat]:
    """Spells of the one to three rhythms that a new patient is prone to."""
    node = rng.pick(list(NODE_ODDS), list(NODE_ODDS.values()))
    heart, sick_sinus = Heart(rng, length, node), node == Node.SICK
    prone = [rng.pick(list(ODDS), list(ODDS.values())) for _ in range(rng.pick([1, 2, 3]))]
    if sick_sinus:  # the tachycardia-bradycardia syndrome
        prone = ["sinus", "atrial beats", "atrial runs", "atrial runs", "atrial runs"]
    elif node != Node.USUAL:
        prone = ["sinus"] * 6 + [rng.pick(["atrial beats", "ventricular beats"])]
    elif rng.bernoulli(LASTING_FIBRILLATION_SHARE):
        if rng.bernoulli(0.6):
            heart.fibrillation(length)
        while len(heart.beats) < length:
            rng.pick([heart.fibrillation, heart.flutter])(round(rng.scale(*SPELL_BEATS)))
    elif rng.bernoulli(LASTING_TACHYCARDIA_SHARE):
        before, after = (round(rng.uniform(0, 0.25) * length) for _ in range(2))
        _live(heart, prone, before, sick_sinus)
        del heart.beats[before:]
        heart.atrial(length - before - after)
    _live(heart, prone, length, sick_sinus)
    return heart.beats[:length]


def _live(heart: Heart, prone: list[str], until: int, sick_sinus: bool) -> None:
    rng = heart.rng
    while len(heart.beats) < until:
        spell = Spell(
            rhythm=rng.pick(prone),
            length=round(rng.scale(*SPELL_BEATS)),
            gap=rng.scale(1.5, 6 if sick_sinus else 25),
            run=rng.scale(1.5, 12),
            period=rng.pick([1, 1, 1, 2, 2, 3]),
        )
        end = min(len(heart.beats) + spell.length, until)
        heart.sinus(2)
        while len(heart.beats) < end:
            play(heart, spell)
