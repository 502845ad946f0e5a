"""Noting which leads the plugins of a job read, so that a board can show how many an entry had."""

from collections.abc import Iterable
from typing import Any

from arena.contracts import ECG
from arena.runner.jobs.job import leads_read


def watched(method: Any, ecg: ECG) -> ECG:
    """The ECG to give a plugin. One that looks at `leads` has read all, unless it says which."""
    if hasattr(method, "leads_read"):
        _note(ecg, method.leads_read(ecg))
        return ecg
    same = object.__new__(_Watched)
    object.__setattr__(same, "__dict__", dict(vars(ecg)))
    return same


def chosen_lead(ecg: ECG) -> Any:
    return watched(None, ecg).signal


class _Watched(ECG):
    def __getattribute__(self, name: str) -> Any:
        if name in ("signal", "leads", "__dict__"):
            ecg = ECG(**super().__getattribute__("__dict__"))
            _note(ecg, [ecg.lead] if name == "signal" else range(ecg.leads.shape[1]))
            if name == "signal":
                return ecg.signal
        return super().__getattribute__(name)


def _note(ecg: ECG, columns: Iterable[int]) -> None:
    """The chosen lead is 0 in every record, and the others follow in their order."""
    if len(ecg.leads):
        leads_read.update(0 if at == ecg.lead else at + (at < ecg.lead) for at in columns)
