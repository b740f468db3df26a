"""Ctrl-C stops a long native call, and Python can exit in the middle of one."""

import subprocess
import sys

import numpy as np
import pytest

import phasefit as pf

LONG_ERLANG = pf.EC(1_000_000, 1, 1, 0.9, 1.1, 0.5)


def levels(count):
    return np.linspace(0.01, 0.99, count)


def batch_quantiles():
    return pf.fit_many(1, [1e-6], 0.01, form="stats", max_phases=2**22).ppf(levels(10**6)[:, None])


def stiff_chain():
    return pf.Coxian(np.geomspace(1e-100, 1e100, 1000), np.ones(999))


# Each would take more than a minute.
CALLS = {
    "quantiles": lambda: LONG_ERLANG.ppf(levels(10**6)),
    "batch": batch_quantiles,
    "chain": lambda: pf.Coxian(np.linspace(1, 2, 30), np.ones(29)).ppf(levels(10**7)),
    "branches": lambda: pf.Hyperexponential([1e-4] * 10**4, range(1, 10**4 + 1)).ppf(levels(10**5)),
    "one late time": lambda: stiff_chain().logsf(1e105),
    "walks": lambda: pf.Coxian(np.ones(10**5), np.ones(10**5 - 1)).rvs(10**6, 1),
    "shape": lambda: pf.fit_shape(np.exp(levels(1000) * 20), phases=100, match_moments=False),
}


@pytest.mark.slow
@pytest.mark.parametrize("threads", ["1", "2"])
@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_ctrl_c_stops_a_call_of_minutes(call, threads, interrupt_after, monkeypatch):
    monkeypatch.setenv("PHASEFIT_THREADS", threads)
    pf.Coxian([1], []).sf(1)  # loads SciPy
    interrupt_after(0.15)
    with pytest.raises(KeyboardInterrupt):
        call()


@pytest.mark.slow
def test_python_exits_while_daemon_threads_compute():
    program = """if True:
        import threading, time
        import numpy as np, phasefit as pf

        def forever(call, *arguments):
            while True:
                call(*arguments)

        for work in (pf.fit_many, np.ones(5000), 3, 20), (pf.Erlang(9, 1).ppf, np.full(9000, 0.5)):
            threading.Thread(target=forever, args=work, daemon=True).start()
        time.sleep(0.05)
    """
    for _ in range(3):
        done = subprocess.run([sys.executable, "-c", program], capture_output=True, check=False)
        assert (done.returncode, done.stderr) == (0, b"")
