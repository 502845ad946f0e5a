"""One measured figure beside its target."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    at_least: float | None = None
    at_most: float | None = None
    detail: str = ""
    column: str = ""  # where figures of one name stand side by side

    def __str__(self) -> str:
        title = f"{self.name}: {self.column}" if self.column else self.name
        verdict = "" if self.met else "MISSED "
        return f"  {title:<58}{self.shown:>9}  {self.target:<8} {verdict}{self.detail}"

    @property
    def shown(self) -> str:
        if isinstance(self.value, int) or abs(self.value) >= 100:
            return f"{self.value:,.0f}"
        return f"{self.value:#.3g}" if self.value else "0"

    @property
    def target(self) -> str:
        if self.at_least is not None:
            return f">= {self.at_least:g}"
        return "" if self.at_most is None else f"<= {self.at_most:g}"

    @property
    def met(self) -> bool:
        too_low = self.at_least is not None and self.value < self.at_least
        too_high = self.at_most is not None and self.value > self.at_most
        return not (too_low or too_high)
