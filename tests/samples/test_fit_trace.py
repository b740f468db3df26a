import gzip
import re
import runpy
import zipfile
from pathlib import Path

import pytest

EXAMPLE = str(Path(__file__).parents[2] / "docs" / "examples" / "fit_trace.py")
# Repeated, this gives every window the raw moments 1, 3.25 and 16.75, which two phases match.
TRACE = "\n".join(["0.5"] * 90 + ["5.5"] * 10).encode() + b"\n"


@pytest.fixture
def run_example(monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr("sys.argv", [EXAMPLE, *map(str, arguments)])
        runpy.run_path(EXAMPLE, run_name="__main__")
        return capsys.readouterr().out

    return run


def write_zip(path, data):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("README", "gaps")
        archive.writestr("gaps.txt", data)


def write_gzip(path, data):
    path.write_bytes(gzip.compress(data))


def test_makes_a_sample_when_given_none(run_example):
    found = re.findall(r"(\w+): 999,901 windows in .* s: 999,901 OK\n", run_example())
    assert found == ["float64", "float32"]


@pytest.mark.parametrize("write", [Path.write_bytes, write_zip, write_gzip])
def test_reads_a_trace(write, run_example, tmp_path):
    write(tmp_path / "trace", TRACE * 2 + b"-1\n")
    output = run_example(tmp_path / "trace")
    assert output.count(": 101 OK, 1 NOT_POSITIVE\n  phases: 2.00 on average, 2 at most") == 2


@pytest.mark.parametrize(
    ("data", "words"),
    [(None, "No such file"), (b"", "holds 0 values"), (b"1 2\n", "2 numbers"), (b"gap\n", "gap")],
)
def test_an_unusable_file_gets_a_plain_message(data, words, run_example, tmp_path):
    if data is not None:
        (tmp_path / "trace").write_bytes(data)
    with pytest.raises(SystemExit, match=words):
        run_example(tmp_path / "trace")
