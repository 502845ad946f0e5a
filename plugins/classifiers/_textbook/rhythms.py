"""The rhythms that a simulated heart may fall into, and how common each is."""

from dataclasses import dataclass

from .chance import Chance
from .heart import Atria, Beat, Heart, Node, Ventricles

EPISODE_BEATS = (20, 200)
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
class Episode:
    """`gap` and `run` are the mean numbers of sinus and of ectopic beats in a row."""

    rhythm: str
    length: int
    gap: float
    run: float
    period: int


def play(heart: Heart, episode: Episode) -> None:
    """Add the next few beats of an episode."""
    chance = heart.chance
    match episode.rhythm.split():
        case ["sinus"]:
            heart.sinus(episode.length)
        case ["fibrillation"]:
            heart.fibrillation(2 * episode.length)
        case ["flutter"]:
            heart.flutter(2 * episode.length)
        case ["atrial", "tachycardia"]:
            heart.atrial(episode.length)
            heart.sinus(episode.length // 3)
        case ["idioventricular"]:
            heart.ventricular(3 + episode.length // 5, slow=True)
            heart.sinus(episode.length)
        case ["pauses"]:  # ended by a sinus beat or a junctional escape
            heart.late(chance.uniform(1.3, 2.2), Atria.SILENT if chance.of(0.15) else Atria.SINUS)
            heart.sinus(chance.count(2 * episode.gap + 3))
        case ["av", "block"]:
            for _ in range(chance.count(3 * episode.run)):
                heart.late(chance.near(1.93, 0.03))
            heart.sinus(chance.count(3 * episode.gap))
        case ["bundle", "branch", "block"]:
            heart.sinus(episode.length // 3, Ventricles.BLOCKED)
            heart.sinus(episode.length // 2)
        case [origin, pattern]:
            atrial = origin == "atrial" or (origin == "mixed" and chance.of(0.5))
            ectopic, sinus = {
                "beats": (1 + chance.of(0.08), chance.count(episode.gap)),
                "bigeminy": (1, episode.period + 2 * chance.of(0.08)),
                "runs": (chance.count(episode.run), chance.count(episode.gap / 2)),
            }[pattern]
            (heart.atrial if atrial else heart.ventricular)(ectopic)
            heart.sinus(sinus)


def beat_sequence(chance: Chance, length: int) -> list[Beat]:
    """Episodes of the one to three rhythms that a new patient is prone to."""
    node = chance.pick(list(NODE_ODDS), list(NODE_ODDS.values()))
    heart, sick_sinus = Heart(chance, length, node), node == Node.SICK
    prone = [chance.pick(list(ODDS), list(ODDS.values())) for _ in range(chance.pick([1, 2, 3]))]
    if sick_sinus:  # the tachycardia-bradycardia syndrome
        prone = ["sinus", "atrial beats", "atrial runs", "atrial runs", "atrial runs"]
    elif node != Node.USUAL:
        prone = ["sinus"] * 6 + [chance.pick(["atrial beats", "ventricular beats"])]
    elif chance.of(LASTING_FIBRILLATION_SHARE):
        if chance.of(0.6):
            heart.fibrillation(length)
        while len(heart.beats) < length:
            chance.pick([heart.fibrillation, heart.flutter])(round(chance.scale(*EPISODE_BEATS)))
    elif chance.of(LASTING_TACHYCARDIA_SHARE):
        before, after = (round(chance.uniform(0, 0.25) * length) for _ in range(2))
        _live(heart, prone, before, sick_sinus)
        del heart.beats[before:]
        heart.atrial(length - before - after)
    _live(heart, prone, length, sick_sinus)
    return heart.beats[:length]


def _live(heart: Heart, prone: list[str], until: int, sick_sinus: bool) -> None:
    chance = heart.chance
    while len(heart.beats) < until:
        episode = Episode(
            rhythm=chance.pick(prone),
            length=round(chance.scale(*EPISODE_BEATS)),
            gap=chance.scale(1.5, 6 if sick_sinus else 25),
            run=chance.scale(1.5, 12),
            period=chance.pick([1, 1, 1, 2, 2, 3]),
        )
        end = min(len(heart.beats) + episode.length, until)
        heart.sinus(2)
        while len(heart.beats) < end:
            play(heart, episode)
