import itertools
import json
import math

import numpy as np
import pytest

import phasefit as pf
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


def test_released_abbreviations_still_work(queue):
    short = queue("1 2 6 --arrival 1 --serv 2 --c 100000 --fam hyperexponential")
    goal = "1 2 6 --arrival-rate 1 "
    assert queue(goal + "--t 2 --o response") == queue(goal + "--target 2 --of response")
    assert short == queue("1 2 6 --arrival-rate 1 --servers 2 --family hyperexponential")


def test_a_fit_that_is_too_large_to_solve_names_an_option_that_works(queue):
    arguments = "1 1.25 1.875 --arrival-rate 24 --servers 30 --customers 200000"
    assert "limit is 2,500; pass --of wait to simulate it" in queue(arguments)[1]
    assert "99% interval" in rows(queue(f"{arguments} --of wait")[1])["mean wait"]


def rows(out):
    return {line[:20].strip(): line[21:] for line in out.splitlines()}


@pytest.fixture
def log(tmp_path, monkeypatch):
    """At two servers the waits are 0, 0, 2 and 2 seconds."""
    monkeypatch.chdir(tmp_path)
    lines = [
        f"2024-01-01 00:00:0{at}Z,2024-01-01 00:00:0{at + size}Z,{size}s,{50 * size}"
        for at, size in [(1, 3), (0, 5), (2, 4), (3, 1)]
    ]
    (tmp_path / "log.csv").write_text("\n".join(["start,end,took,tokens", *lines]))


def test_moments_give_percentiles_and_the_servers_needed(queue):
    """M/M/2 at a load of 1 has P(wait > y) = exp(-y) / 3."""
    found = rows(queue("1 2 6 --arrival-rate 1 --servers 2 --percentile 99")[1])
    assert float(found["p99 of the wait"]) == pytest.approx(math.log(100 / 3), rel=1e-5)
    found = json.loads(queue("1 2 6 --arrival-rate 1 --service-level 80% --target 1 --json")[1])
    assert (found["servers"], found["value"]) == (2, pytest.approx(1 - math.exp(-1) / 3))
    assert (found["needed"]["method"], found["needed"]["with_one_fewer"]) == ("exact", 0)


@pytest.mark.parametrize(
    "sizes", ["--samples took", "--between start,end", "--samples tokens --scale 0.02"]
)
def test_a_log_is_replayed(queue, log, sizes):
    code, out, err = queue(f"log.csv --arrivals start {sizes} --servers 2 --percentile 75")
    assert (code, err) == (0, "")
    assert rows(out).items() >= {
        ("servers", "2 (replay)"),
        ("utilization", "1.625"),
        ("probability of wait", "0.5"),
        ("mean wait", "1"),
        ("p75 of the wait", "2"),
        ("dispersion", "too few arrivals to tell"),
    }
    assert "unstable" in rows(out)["if Poisson"]


def test_sizes_without_a_unit_are_pointed_out(queue, log):
    err = queue("log.csv --arrivals start --samples tokens --servers 2")[2]
    assert "the sizes have no unit, and are taken as seconds" in err


def test_a_log_of_sizes_alone_is_simulated(queue, log):
    """With one server the mean wait is 0.1 E[X^2] / (2 (1 - 0.325))."""
    found = json.loads(queue("log.csv --samples took --arrival-rate 0.1 --target 1 --json")[1])
    assert (found["servers"], found["method"]) == (1, "simulation")
    assert (found["value"], found["needed"]["with_one_fewer"]) == (pytest.approx(17 / 18), None)


def test_the_remedy_joins_the_start_the_end_and_the_arrival_to_their_date(queue, log, tmp_path):
    rows = ["2031-04-01,23:50:00,00:40:00", "2031-04-02,00:30:00,00:35:00"]
    (tmp_path / "calls.csv").write_text("\n".join(["day,a,b", *rows]))
    refusal = queue("calls.csv --between a,b --arrivals a --servers 1")[2]
    assert "as in day+a,day+b and day+a" in refusal
    out = queue("calls.csv --between day+a,day+b --arrivals day+a --servers 1 --json")[1]
    assert json.loads(out)["mean_wait"] == 300


def test_calls_of_several_days_are_not_folded_into_one(queue, log, tmp_path):
    goal = "--samples secs --service-level 80% --target 20 --customers 1000 --json"
    rows = "".join(f"2031-04-0{day},09:0{day}:00,600\n" for day in (1, 2, 3))
    (tmp_path / "calls.csv").write_text("Date,Time,secs\n" + rows)
    assert "as in Date+Time" in queue(f"calls.csv --arrivals Time {goal}")[2]
    assert json.loads(queue(f"calls.csv --arrivals Date+Time {goal}")[1])["servers"] == 1
    office_hours = "".join(
        f"{hour}:{minute}:00,600\n" for hour in range(9, 17) for minute in (10, 40)
    )
    (tmp_path / "calls.csv").write_text("Time,secs\n" + office_hours * 3)
    assert "line 18, column 'Time'" in queue(f"calls.csv --arrivals Time {goal}")[2]
    for option, servers in (("--overnight", 1), ("--no-overnight", 3)):
        assert (
            json.loads(queue(f"calls.csv --arrivals Time {option} {goal}")[1])["servers"] == servers
        )


@pytest.mark.parametrize(
    "sizes", ["--samples took", "--between start,end", "--samples ms --scale 0.001"]
)
def test_a_job_that_arrives_as_the_last_one_ends_does_not_wait(queue, log, tmp_path, sizes):
    times = np.datetime64("2031-04-01", "ms") + 100 * np.arange(1001)
    lines = (f"{a}Z,{b}Z,100ms,100\n" for a, b in itertools.pairwise(times))
    (tmp_path / "log.csv").write_text("start,end,took,ms\n" + "".join(lines))
    assert (
        json.loads(queue(f"log.csv --arrivals start {sizes} --servers 1 --json")[1])["prob_wait"]
        == 0
    )


@pytest.mark.parametrize("form", ["{}", "{}ns"])
def test_nanoseconds_a_year_apart_are_replayed_exactly(queue, log, tmp_path, form):
    """The last three jobs wait 0, 20 and 40."""
    times = [19 * 10**17 + offset for offset in (-(3 * 10**16), 1, 11, 21)]
    cells = (np.datetime64(t, "ns") if "ns" in form else t for t in times)
    (tmp_path / "log.csv").write_text("at,x\n" + "".join(f"{c},{form.format(30)}\n" for c in cells))
    found = json.loads(queue("log.csv --arrivals at --samples x --servers 1 --json")[1])
    assert found["mean_wait"] == pytest.approx(15e-9 if "ns" in form else 15, rel=1e-12, abs=0)


@pytest.mark.parametrize("options", ["", "--drop-invalid"])
def test_jobs_without_a_size_may_be_lost_jobs(queue, log, tmp_path, options):
    (tmp_path / "calls.csv").write_text("at,talk\n0,30\n5,\n9,60\n")
    err = queue(f"calls.csv --arrivals at --samples talk --servers 2 {options}")[2]
    assert "may be lost jobs" in err
    (tmp_path / "calls.csv").write_text("at,talk\n0,30\n,5\n9,60\n")
    assert "lost" not in queue(f"calls.csv --arrivals at --samples talk --servers 2 {options}")[2]


def test_an_option_that_is_given_twice_is_pointed_out(queue):
    code, out, err = queue("1 2 6 --arrival-rate 1 --servers 9 --servers 2 --of wait")
    assert (code, rows(out)["servers"]) == (0, "2 (exact)")
    assert "--servers is given twice" in err


def test_bursts_are_reported_beside_what_a_model_would_say(queue, log):
    rng = np.random.default_rng(0)
    times = np.cumsum(rng.exponential(np.repeat([0.1, 0.3] * 2, 2000)))
    sizes = rng.exponential(size=len(times))
    np.savetxt("bursts.csv", np.c_[times, sizes], delimiter=",", header="at,size", comments="")
    code, out, err = queue("bursts.csv --arrivals at --samples size --percentile 99 --target 0.5")
    late = [np.mean(pf.queues.replay(times, sizes, k).waits > 0.5) for k in range(1, 30)]
    assert (code, err.count("\n")) == (0, 1)
    assert "warning: the arrivals come in bursts" in err
    assert rows(out)["servers needed"] == f"{1 + np.argmax(np.less_equal(late, 0.01))} (replay)"
    assert rows(out)["if Poisson"] == "10 servers (simulation)"  # by Erlang's C, 1.1% are late at 9


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("1 2 6", "moments need --arrival-rate"),
        ("1 2 6 --arrival-rate 1 --arrivals start", "--arrivals is for a file"),
        ("1 2 6 --arrival-rate 1 --service-level 0.8", "--target TIME"),
        ("1 2 6 --arrival-rate 1 --service-level 80 --target 1", "such as 0.8 or 80%"),
        ("1 2 6 --arrival-rate 1 --target 1 --limit 9", "are for the bounds"),
        ("log.csv --samples took --servers 2", "--arrivals, or --arrival-rate"),
        ("log.csv --samples took --arrivals start", "give --servers K"),
        ("1 2 6 --arrival-rate 1 --percentile 90 --percentile 99", "is given twice"),
        ("log.csv --samples took --arrival-rate 1 --servers 2 --overnight", "none is named"),
        ("lost.csv --arrival-rate 1 --servers 2", "neither a file nor a number"),
    ],
)
def test_wrong_usage_says_what_to_give(queue, log, capsys, arguments, message):
    with pytest.raises(SystemExit, match="2"):
        queue(arguments)
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (f"--arrivals start --servers {10**309}", "--servers is about 10**309, too large"),
        ("--arrival-rate 1 --servers 2 --percentile 100", "ask for less than 100% of the jobs"),
    ],
    ids=["servers", "percentile"],
)
def test_an_impossible_question_is_refused_before_the_log_is_read(queue, log, arguments, message):
    code, out, err = queue(f"log.csv --samples no_such_column {arguments}")
    assert (code, out) == (1, "")
    assert message in err


def test_a_log_has_a_longest_wait_but_its_model_has_none(queue, log):
    found = rows(queue("log.csv --arrivals start --samples took --servers 4 --percentile 100")[1])
    assert found["p100 of the wait"] == "0"
    assert found["if Poisson"].startswith("no answer: a model's waits have no bound")
