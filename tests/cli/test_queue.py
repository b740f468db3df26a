import json

import pytest

from phasefit._cli import main


@pytest.fixture
def queue(capsys):
    def run(arguments):
        code = main(["queue", *arguments.split()])
        return code, *capsys.readouterr()

    return run


def test_the_wait_comes_with_its_bounds(queue):
    code, out, err = queue(
        "2 24 720 40320 --arrival-rate 1.2 --servers 4 --family hyperexponential"
    )
    assert (code, err) == (0, "")
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert lines[:2] == ["utilization 0.6", "mean wait 0.856794 (three-moment fit, 2 phases)"]
    assert lines[3:] == [
        "lower bound 0.856794 (from 3 moments)",
        "upper bound 0.951183 (from 4 moments)",
        "basis proved only in light traffic (over mixtures of exponentials)",
    ]


def test_a_simulated_side_shows_its_error_and_a_short_run_warns(queue):
    code, out, err = queue("2 24 720 --arrival-rate 1.2 --servers 4 --customers 1000")
    assert code == 0
    assert "(from 3 moments; simulated, standard error " in out
    assert err.startswith("phasefit: warning: a trustworthy interval")


def test_json_holds_full_precision_and_no_infinity(queue):
    report = json.loads(queue("1/3 2/9 2/9 --arrival-rate 3 --servers 2 --json")[1])
    assert report["fit"] == pytest.approx({"phases": 1, "mean_wait": 1 / 9, "prob_wait": 1 / 3})
    assert report["bounds"]["lower"] < 1 / 9 < report["bounds"]["upper"]
    bounds = json.loads(queue("1 --arrival-rate 0.5 --json")[1])["bounds"]
    assert (bounds["lower"], bounds["upper"], bounds["basis"]) == (
        pytest.approx(0.5),
        None,
        "exact",
    )


def test_the_bounds_stand_where_no_fit_exists(queue):
    code, out, _ = queue("1 1 1 --arrival-rate 0.5")
    assert code == 0
    assert "not solved: " in out
    assert "0.5 (from 3 moments)" in out


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        ("1 2 6 --arrival-rate 2", 1, "utilization is 2 "),
        ("1 2 3 --arrival-rate 0.5", 3, "moment 3"),
    ],
)
def test_a_failure_is_one_line_and_an_exit_code(queue, arguments, code, message):
    found, out, err = queue(arguments)
    assert (found, out, err.count("\n")) == (code, "", 1)
    assert message in err


@pytest.mark.parametrize("moment", ["1/0", "two"])
def test_text_that_is_no_number_is_a_usage_error(queue, moment):
    with pytest.raises(SystemExit, match="2"):
        queue(f"{moment} --arrival-rate 0.5")
