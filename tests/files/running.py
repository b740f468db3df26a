"""Running `phasefit fit` inside the test process."""

import contextlib
import csv
import io
from dataclasses import dataclass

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
