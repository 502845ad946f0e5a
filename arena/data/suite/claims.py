"""Figures from the literature, which a suite sets beside the measured ones."""

from pydantic import BaseModel


class Claim(BaseModel, extra="forbid", coerce_numbers_to_str=True):
    """A paper's figure for one entry, printed beside ours.

    Ours is the gross figure, that of one `record`, or with `average` the mean over records.
    """

    entry: str
    metric: str
    value: float
    condition: str | None = None
    record: str | None = None
    average: bool = False
    source: str = ""


class Published(BaseModel, extra="forbid"):
    """A row of figures quoted from the literature, and not rerun."""

    name: str
    metrics: dict[str, float]
    source: str = ""
