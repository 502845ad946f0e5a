import numpy as np

from arena import dsp, hookimpl


class Prematurity:
    columns = ("early", "pause")

    def extract(self, ecg, beats):
        return np.column_stack(dsp.rr_intervals(beats, ecg.fs)) * ecg.fs / np.median(np.diff(beats))


@hookimpl
def arena_features():
    return {"prematurity": Prematurity}
