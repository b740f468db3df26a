"""Running `phasefit fit` inside the test process."""

import contextlib
import csv
import io
from dataclasses import dataclass

import numpy as np
import pytest

import phasefit as pf
from phasefit._cli import main

EC_COLUMNS = ["n", "p", "lambda_y", "lambda_x1", "lambda_x2", "p_x", "status"]


@dataclass
class Result:
    code: int
    out: str
    err: str

    @property
    def rows(self):
        assert self.code == 0, self.err
        return list(csv.DictReader(io.StringIO(self.out, newline="")))

    def column(self, name):
        return [row[name] for row in self.rows]


def fit(*arguments):
    out, err = io.TextIOWrapper(io.BytesIO(), "utf-8"), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            code = main(["fit", *map(str, arguments)])
        except SystemExit as stop:
            code = stop.code
    out.flush()
    return Result(code, out.buffer.getvalue().decode(), err.getvalue())


def law_of(row):
    return pf.EC(int(row["n"]), *(float(row[name]) for name in EC_COLUMNS[1:-1]))


def assert_matches(row, values):
    assert int(row["count"]) == len(values)
    moments = [np.mean(np.float_power(values, order)) for order in (1, 2, 3)]
    assert law_of(row).moments() == pytest.approx(moments, rel=1e-12)


def assert_sample(result, values):
    (row,) = result.rows
    assert_matches(row, values)
