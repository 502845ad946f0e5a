"""Built-in classifiers."""

from arena import hookimpl

HERE = "arena.plugins.classifiers"


@hookimpl
def arena_classifiers() -> dict[str, str]:
    return {
        "house": f"{HERE}.house:HouseClassifier",
        "gra": f"{HERE}.gra:GreyRelational",
        "wnn": f"{HERE}.wnn:WaveletNetwork",
        "anfis": f"{HERE}.anfis:Anfis",
        "mamdani": f"{HERE}.mamdani:Mamdani",
        "mlp": f"{HERE}.mlp:Perceptron",
        "fuzzy-equivalence": f"{HERE}.fuzzy_equivalence:FuzzyEquivalence",
        "lda": f"{HERE}.lda:WeightedLda",
        "majority": "sklearn.dummy:DummyClassifier",
        "extra-trees": "sklearn.ensemble:ExtraTreesClassifier",
        "boosted-trees": "sklearn.ensemble:HistGradientBoostingClassifier",
    }
