"""LightGBM's boosted trees, as a plugin that is listed as not installed where it is absent."""

from dataclasses import asdict, dataclass
from typing import Any, Self

from arena.contracts import Floats, Labels


@dataclass(eq=False)
class LightGbm:
    """`reg_lambda` bounds the leaves of a class that has only a few beats."""

    citation = (
        "Ke G, Meng Q, Finley T, et al. LightGBM: a highly efficient gradient boosting decision "
        "tree. Advances in Neural Information Processing Systems 30, 2017."
    )
    requires = ("lightgbm",)

    n_estimators: int = 200
    learning_rate: float = 0.05
    reg_lambda: float = 10.0
    random_state: int | None = 0

    def fit(self, X: Floats, y: Labels) -> Self:
        from lightgbm import LGBMClassifier

        self.trees_: Any = LGBMClassifier(**asdict(self), n_jobs=1, verbose=-1).fit(X, y)
        self.classes_ = self.trees_.classes_
        return self

    def predict_proba(self, X: Floats) -> Floats:
        return self.trees_.predict_proba(X)

    def predict(self, X: Floats) -> Labels:
        return self.trees_.predict(X)
