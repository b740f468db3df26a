"""Errors carry their parts, and each caller is offered only remedies that it can use."""

import io
import pickle
import re

import pytest

import phasefit as pf
from phasefit._cli import main

FLAG = re.compile(r"(?<!\w)--?[a-zA-Z]")
COLUMNS = "n,p,lambda_y,lambda_x1,lambda_x2,p_x,status"


def test_the_parts_make_up_the_message_and_survive_a_pickle():
    with pytest.raises(pf.MomentError) as caught:
        pf.fit_samples([1, 2, 9, 5, 5], by=list("aaabb"))
    pickler = pickle.Pickler(buffer := io.BytesIO())
    pickler.dispatch_table = {}  # once loaded, Dask has every error saved with its traceback
    pickler.dump(caught.value)
    saved = buffer.getvalue()
    assert b"phasefit._" not in saved
    for error in caught.value, pickle.loads(saved):
        assert (error.place, error.index) == ("row 1: group 'b'", (1,))
        assert error.cause.endswith("a constant needs infinitely many phases")
        assert error.remedy.startswith('pass errors="nearest"')
        assert str(error) == f"{error.place}: {error.cause}; {error.remedy}"
        assert str(error) == f"row 1: {error.reason}"


@pytest.mark.parametrize(
    ("content", "remedy"),
    [
        (f'{COLUMNS}\n1,1,"1,234",1.5,1,0,OK\n'.encode(), "decimal point"),
        (f"{COLUMNS}\n1,1,1,5,1,1,0,OK\n".encode(), "quotes"),
        (f"{COLUMNS},n\n1,1,1,1,1,0,OK,1\n".encode(), "rename"),
        (f"{COLUMNS},место\n1,1,1,1,1,0,OK,1\n".encode("cp1251"), "UTF-8"),
        (b"1,234\n", "header"),
        (b"\x28\xb5\x2f\xfd....", "unpack"),
    ],
    ids=["mark", "cells", "twice", "encoding", "one or two", "packed"],
)
def test_python_is_never_told_to_pass_a_flag(content, remedy, tmp_path):
    (path := tmp_path / "fits.csv").write_bytes(content)
    with pytest.raises(pf.InputError) as caught:
        pf.load_fits(path)
    assert caught.value.place.startswith(str(path))
    assert remedy in caught.value.remedy
    assert not FLAG.search(f"{caught.value.cause} {caught.value.remedy}")


@pytest.mark.parametrize(
    ("command", "offered"),
    [
        ("fit 1 2 3", {"--form", "--errors"}),
        ("fit 1 2 inf", set()),
        ("plot phase-diagram 1 2 3 -o x.png", {"--form"}),
        ("queue 1 1 1 --arrival-rate 0.5", set()),
    ],
)
def test_a_command_offers_only_its_own_options(command, offered, capsys):
    main(command.split())
    text = "".join(capsys.readouterr())
    assert "cannot fit" in text
    assert set(re.findall(r"--[a-z-]+", text)) == offered
    assert not re.search(r'\w="|fit_two', text)


def test_a_label_that_looks_like_a_keyword_stays_as_it_is(tmp_path, capsys):
    (path := tmp_path / "log.csv").write_text("kind,time\nrtol max_phases,1\n")
    assert main(["fit", str(path), "--samples", "time", "--by", "kind"]) == 3
    assert "group 'rtol max_phases': cannot fit" in capsys.readouterr().err


@pytest.mark.parametrize(
    "triple", [(1e-200, 0.5, 0.5), (1, 1, 1), (1, 2, 3), (1, 2, 4), (1e-320, 1, 1), (1, -2, 6)]
)
def test_every_fit_judges_a_triple_alike(triple):
    statuses = set()
    for fit in pf.fit, pf.fit_aph, pf.fit_whitt, pf.fit_telek_heindl, pf.fit_johnson_taaffe:
        with pytest.raises(pf.MomentError) as caught:
            fit(*triple)
        statuses.add(caught.value.status)
    assert len(statuses) == 1
