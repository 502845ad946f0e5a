"""An ECG drawn from a string of beats, for the house tests. It shares nothing with the simulator
that the house classifier trains on: its waves are triangles and half sines."""

import numpy as np

from arena import ECG

CYCLE_S = 0.9


def intervals(pattern):
    """N is on time, S early and resets the cycle, V early with a compensatory pause."""
    early = {"S": 0.6, "V": 0.62}
    pause = {"N": 1.0, "S": 1.1, "V": 2 - early["V"]}
    pairs = zip("N" + pattern, pattern, strict=False)
    return np.array([CYCLE_S * early.get(beat, pause[before]) for before, beat in pairs])


def draw(pattern, fs=360, rr=None, p_waves=True):
    random = np.random.default_rng(0)
    rr = intervals(pattern) if rr is None else rr
    times = np.cumsum(rr * random.normal(1, 0.01, len(rr)))
    clock = np.arange(round((times[-1] + 1) * fs)) / fs
    leads = np.zeros((len(clock), 2))
    for beat, time in zip(pattern, times, strict=True):
        near = slice(*np.searchsorted(clock, [time - 0.4, time + 0.6]))
        t = clock[near] - time

        def hump(centre, width, t=t):
            return np.cos(np.pi * np.clip((t - centre) / width, -0.5, 0.5))

        if beat == "V":
            wave = np.interp(t, [-0.08, 0, 0.09], [0, 1, 0]) - 0.3 * hump(0.27, 0.24)
            leads[near] += np.outer(wave, [-1.4, 0.9])
        else:
            qrs = np.interp(t, [-0.04, -0.025, 0, 0.025, 0.045], [0, -0.1, 1, -0.25, 0])
            p = p_waves * (0.12 if beat == "N" else -0.08) * hump(-0.16, 0.1)
            leads[near] += np.outer(qrs + p + 0.25 * hump(0.25, 0.18), [1.0, 0.5])
    coarse = np.arange(0, clock[-1] + 1, 0.02)
    for lead in leads.T:
        lead += np.interp(clock, coarse, random.normal(0, 0.01, len(coarse)))
    return ECG(leads, fs), np.round(times * fs).astype(np.int64), np.array(list(pattern))
