"""Built-in feature extractors and transforms."""

from arena import hookimpl

HERE = "arena.plugins.features"


@hookimpl
def arena_features() -> dict[str, str]:
    return {
        "house": f"{HERE}.house:HouseFeatures",
        "beat-waves": f"{HERE}.house.beat_waves:BeatWaves",
        "fft": f"{HERE}.fft:Spectrum",
        "timing": f"{HERE}.timing:Timing",
        "window": f"{HERE}.window:BeatWindow",
        "signal": f"{HERE}.signal:Signal",
        "de-chazal": f"{HERE}.de_chazal:DeChazal",
        "lattice-bank": f"{HERE}.lattice_bank:LatticeBank",
        "qrst-peaks": f"{HERE}.qrst_peaks:QrstPeaks",
        "hrv-nonlinear": f"{HERE}.hrv_nonlinear:NonlinearHrv",
        "hrv": f"{HERE}.hrv:Hrv",
        "hrv-cycles": f"{HERE}.hrv_cycles:HrvCycles",
        "median-beat": f"{HERE}.median_beat:MedianBeat",
        "median-waves": f"{HERE}.median_beat:MedianWaves",
        "random-encoder": f"{HERE}.random_encoder:RandomEncoder",
        "strip": f"{HERE}.strip:StripFeatures",
    }


@hookimpl
def arena_transforms() -> dict[str, str]:
    return {
        "pca": f"{HERE}.pca:PrincipalComponents",
        "standardize": "sklearn.preprocessing:StandardScaler",
    }
