"""Class maps: which annotation symbols make up each class."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from arena.contracts import Labels

ClassMap = Mapping[str, Sequence[str]]

CLASS_MAPS: dict[str, ClassMap] = {
    "aami5": {"N": "NLRejB", "S": "AaJSn", "V": "VEr", "F": "F", "Q": "/fQ?"},
    "ec57": {"N": "NLRB", "S": "AaJSejn", "V": "VEr", "F": "F", "Q": "/fQ?"},
}


def classes_of(symbols: Labels, class_map: ClassMap) -> Labels:
    """Each symbol's class, or the empty string where the map gives it none."""
    class_of = {symbol: name for name, members in class_map.items() for symbol in members}
    distinct, where = np.unique(symbols, return_inverse=True)
    return np.array([class_of.get(symbol, "") for symbol in distinct], dtype=str)[where]


def metric_prefix(class_name: str) -> str:
    """How a class appears in metric names: `Heart failure` gives `heart_failure_se`."""
    return re.sub(r"\W+", "_", class_name.lower()).strip("_")
