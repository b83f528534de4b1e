import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from reliabnb._common.arrays import distinct_columns


@given(
    st.sampled_from([np.uint8, np.int16, np.uint64, np.float64]).flatmap(
        lambda kind: arrays(kind, (3, 12), elements=st.integers(0, 2))
    )
)
def test_against_numpy(table):
    unique, codes = distinct_columns(table)
    assert np.array_equal(unique[:, codes], table)
    assert unique.shape == np.unique(table, axis=1).shape


def test_columns_whose_hashes_collide_stay_apart():
    table = np.array([[1, 0], [0, 0x9E3779B97F4A7C15]], np.uint64)
    assert distinct_columns(table)[0].shape == (2, 2)
