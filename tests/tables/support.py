"""Batches with failed rows, and a comparison of their bits."""

import numpy as np
import pytest

import phasefit as pf
from bench.workload import common_workload

FITS = {"ec": pf.fit_many, "aph": pf.fit_aph_many, "erlangs": pf.fit_erlangs_many}
every_family = pytest.mark.parametrize("family", FITS)
both_types = pytest.mark.parametrize("dtype", ["float64", "float32"])


def moments(rows, dtype="float64"):
    """Every seventh row is impossible."""
    mu1, mu2, mu3 = common_workload(rows)
    mu3[3::7] = mu2[3::7] ** 2 / mu1[3::7] / 2
    return [column.astype(dtype) for column in (mu1, mu2, mu3)]


def batch_of(family, dtype="float64", rows=100):
    return FITS[family](*moments(rows, dtype), errors="mask")


def assert_same_bits(found, expected):
    assert (type(found), found.shape) == (type(expected), expected.shape)
    for name, column in expected.columns().items():
        own = found.columns()[name]
        np.testing.assert_array_equal(own, column, strict=True, err_msg=name)
        assert own[expected.ok].tobytes() == column[expected.ok].tobytes(), name
