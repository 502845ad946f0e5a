"""Pickling what a fit has made."""

import copyreg
import io
import sys
from typing import Any

import cloudpickle


def dumps(value: Any) -> bytes:
    _Pickler(file := io.BytesIO()).dump(value)
    return file.getvalue()


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        """torch refuses a layer with `weight_norm` or the like, whose class it made on the spot."""
        nn = getattr(sys.modules.get("torch"), "nn", None)
        if nn and isinstance(value, nn.Module) and nn.utils.parametrize.is_parametrized(value):
            return copyreg.__newobj__, (type(value),), vars(value)  # type: ignore[attr-defined]
        return super().reducer_override(value)
