"""What an earlier release saved still opens. Never regenerate these files."""

import pickle
from pathlib import Path

import pytest

import phasefit as pf

FIXTURES = Path(__file__).parent / "fixtures"
EC = pf.EC(3, 0.875, 7 / 6, 3.5, 0.0625, 0.001)


def test_json_format_1():
    lines = (FIXTURES / "distributions-format-1.jsonl").read_text().splitlines()
    laws = [pf.Distribution.from_json(line) for line in lines]
    assert laws == [
        EC,
        pf.MinimalAPH(4, 0.5, 2, 3, False),
        pf.Erlang(3, 1.5),
        pf.Coxian([2, 0.5], [0.25], mass_at_zero=0.1),
        pf.Hyperexponential([0.25, 0.5], [1, 4]),
        pf.PhaseType([0.5, 0.5], [[-2, 1], [0.5, -3]]),
        pf.EC(4, 1, 4, 4, 4, 1),
    ]
    assert [law.status.name for law in laws] == ["OK"] * 6 + ["ADJUSTED"]


def test_pickles_format_1():
    saved = pickle.loads((FIXTURES / "objects-format-1.pickle").read_bytes())
    assert saved["law"] == EC
    assert saved["batch"][0] == pf.EC(1, 1, 1, 1, 1, 0)
    assert saved["batch"].status.tolist() == [pf.Status.OK, pf.Status.IMPOSSIBLE]
    assert saved["minimal"][0] == pf.MinimalAPH(1, 1, 1, 1, True)
    assert saved["accumulator"].fit().moments() == pytest.approx([9 / 3, 41 / 3, 225 / 3])
    groups = saved["grouped"].fit()
    assert groups.labels.tolist() == ["a", "b"]
    assert groups.fits.moment(3) == pytest.approx([352 / 3, 1819 / 3])
