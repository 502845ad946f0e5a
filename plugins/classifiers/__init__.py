"""Built-in classifiers."""

from arena import hookimpl

HERE = "arena.plugins.classifiers"


@hookimpl
def arena_classifiers() -> dict[str, str]:
    return {
        "house": f"{HERE}.house:HouseClassifier",
        "sequence": f"{HERE}.sequence:SequenceClassifier",
        "house-resting": f"{HERE}.resting:RestingClassifier",
        "gra": f"{HERE}.gra:GreyRelational",
        "wnn": f"{HERE}.wnn:WaveletNetwork",
        "anfis": f"{HERE}.anfis:Anfis",
        "mamdani": f"{HERE}.mamdani:Mamdani",
        "mlp": f"{HERE}.mlp:Perceptron",
        "fuzzy-equivalence": f"{HERE}.fuzzy_equivalence:FuzzyEquivalence",
        "wang2021": f"{HERE}.wang2021:Wang",
        "zahid2023": f"{HERE}.zahid2023:Zahid",
        "mondejar2019": f"{HERE}.mondejar2019:MondejarEnsemble",
        "kachuee2018": f"{HERE}.kachuee2018:Kachuee",
        "hannun2019": f"{HERE}.hannun2019:Hannun",
        "xresnet1d101": f"{HERE}.strodthoff2021:Xresnet101",
        "resnet1d_wang": f"{HERE}.strodthoff2021:ResnetWang",
        "lda": f"{HERE}.lda:WeightedLda",
        "lightgbm": f"{HERE}.light_gbm:LightGbm",
        "majority": "sklearn.dummy:DummyClassifier",
        "extra-trees": "sklearn.ensemble:ExtraTreesClassifier",
        "boosted-trees": "sklearn.ensemble:HistGradientBoostingClassifier",
    }


@hookimpl
def arena_features() -> dict[str, str]:
    """Those that are part of one paper's method, and stand in its file."""
    return {
        "wang2021-signal": f"{HERE}.wang2021:WangSignal",
        "wang2021-timing": f"{HERE}.wang2021:WangTiming",
        "zahid2023-signal": f"{HERE}.zahid2023:ZahidSignal",
        "mondejar2019": f"{HERE}.mondejar2019:MondejarFeatures",
        "kachuee2018": f"{HERE}.kachuee2018:KachueeBeats",
    }
