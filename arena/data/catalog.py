"""The public databases that the arena knows, and MIT-BIH's standard halves."""

from arena.contracts import Dataset

PHYSIONET = "Goldberger et al., PhysioBank, PhysioToolkit, and PhysioNet, Circulation 101(23), 2000"

CATALOG = {
    "mitdb": Dataset(
        "MIT-BIH Arrhythmia Database",
        "Moody and Mark, IEEE Engineering in Medicine and Biology 20(3), 2001",
        "1.0.0",
    ),
    "svdb": Dataset(
        "MIT-BIH Supraventricular Arrhythmia Database",
        "Greenwald, PhD thesis, Harvard-MIT Division of Health Sciences and Technology, 1990",
        "1.0.0",
    ),
    "qtdb": Dataset(
        "QT Database",
        "Laguna, Mark, Goldberg and Moody, Computers in Cardiology 24, 1997",
        "1.0.0",
        annotator="q1c",
    ),
    "nstdb": Dataset(
        "MIT-BIH Noise Stress Test Database",
        "Moody, Muldrow and Mark, Computers in Cardiology 11, 1984",
        "1.0.0",
    ),
    "cudb": Dataset(
        "Creighton University Ventricular Tachyarrhythmia Database",
        "Nolle, Badura, Catlett, Bowser and Sketch, Computers in Cardiology 13, 1986",
        "1.0.0",
    ),
    "afdb": Dataset(
        "MIT-BIH Atrial Fibrillation Database",
        "Moody and Mark, Computers in Cardiology 10, 1983",
        "1.0.0",
        annotator="qrs",
    ),
    "nsr2db": Dataset(
        "Normal Sinus Rhythm RR Interval Database",
        "Stein and Goldsmith, PhysioNet",
        "1.0.0",
        annotator="ecg",
    ),
    "chf2db": Dataset(
        "Congestive Heart Failure RR Interval Database",
        "Goldsmith, PhysioNet",
        "1.0.0",
        annotator="ecg",
    ),
    "apnea-ecg": Dataset(
        "Apnea-ECG Database",
        "Penzel, Moody, Mark, Goldberger and Peter, Computers in Cardiology 27, 2000",
        "1.0.0",
        annotator="qrs",
    ),
    "ptb-xl": Dataset(
        "PTB-XL", "Wagner et al., Scientific Data 7, 2020; CC BY 4.0", "1.0.3", annotator=None
    ),
}

# de Chazal's halves. The four paced records are in neither.
# fmt: off
HALVES = {
    "ds1": ("101", "106", "108", "109", "112", "114", "115", "116", "118", "119", "122",
            "124", "201", "203", "205", "207", "208", "209", "215", "220", "223", "230"),
    "ds2": ("100", "103", "105", "111", "113", "117", "121", "123", "200", "202", "210",
            "212", "213", "214", "219", "221", "222", "228", "231", "232", "233", "234"),
}
# fmt: on
