"""Finding the different columns of a large array."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reliabnb._common.checks import Ints


def distinct_columns(table: NDArray[Any]) -> tuple[NDArray[Any], Ints]:
    """The different columns, in the order first met, and which of them each column is.

    But for that order it equals `np.unique(table, axis=1, return_inverse=True)`, which sorts, and
    is many times slower. Each column is hashed to one number, and the result is then checked.
    """
    bits = table
    if table.dtype == np.float64:
        bits = table.view(np.uint64)
    key = np.zeros(table.shape[1], np.uint64)
    for row in bits:
        key ^= key >> np.uint64(29)
        key *= np.uint64(0x9E3779B97F4A7C15)
        key += row.astype(np.uint64, copy=False)
    codes, keys = pd.factorize(key)
    examples = np.empty(len(keys), np.intp)
    examples[codes] = np.arange(len(codes))
    unique = table.take(examples, axis=1)
    if np.array_equal(unique.take(codes, axis=1), table):
        return unique, codes
    unique, codes = np.unique(table, axis=1, return_inverse=True)  # two hashes collided
    return unique, codes.ravel()
