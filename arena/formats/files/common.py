"""Values that thousands of records have in common, held once however often they arrive."""

from functools import cached_property, lru_cache
from typing import Any, ClassVar

import numpy as np


class Common:
    """For a frozen dataclass of plain values. Equal ones unpickle as one object."""

    __match_args__: ClassVar[tuple[str, ...]]  # its fields, in order

    @cached_property
    def spelled(self) -> str:
        return repr(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return one_of, (type(self), *(getattr(self, name) for name in self.__match_args__))


@lru_cache(maxsize=1024, typed=True)
def one_of(kind: type, *arguments: Any) -> Any:
    return kind(*arguments)


def common_if_single(array: np.ndarray) -> np.ndarray:
    """An array takes a hundred bytes before its first item, and a strip has one segment."""
    return _single(array.dtype, array.item()) if array.shape == (1,) else array


@lru_cache(maxsize=1024)
def _single(dtype: np.dtype, item: Any) -> np.ndarray:
    array = np.array([item], dtype)
    array.flags.writeable = False
    return array
