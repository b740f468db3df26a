import _thread
import gc
import os
import signal
import sys
import threading
import time
import traceback

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # before NumPy loads; idle BLAS threads spin

import numpy as np
import pytest
from hypothesis import HealthCheck, settings

os.environ["MPLBACKEND"] = "Agg"

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_configure(config):
    """Keep a file on one parallel worker, so that its cached references are computed once."""
    if config.getoption("dist", None) == "load":
        config.option.dist = "loadfile"


def pytest_collection_finish():
    """Spare the garbage collector from walking every imported module and test again and again."""
    gc.freeze()


def pytest_make_parametrize_id(val, argname):
    """Archives hold the time, and parallel workers must agree on every test's name."""
    return argname if isinstance(val, bytes) else None


@pytest.fixture(autouse=True)
def underflow_stays_inside():
    """A user may run under np.errstate(all="raise"), so no underflow of ours may reach NumPy."""

    def refuse_ours(*_):
        stack = traceback.walk_stack(sys._getframe())
        if any(frame.f_globals.get("__name__", "").startswith("phasefit.") for frame, _ in stack):
            raise FloatingPointError("underflow escaped from phasefit")

    with np.errstate(under="call", call=refuse_ours):
        yield


@pytest.fixture
def interrupt_after():
    """Once called, acts as Ctrl-C after so many seconds of computing, however busy the machine."""
    is_over = threading.Event()

    def watch(deadline):
        while time.process_time() < deadline:
            if is_over.wait(0.01):
                return
        _thread.interrupt_main()

    def start(seconds):
        threading.Thread(target=watch, args=[time.process_time() + seconds]).start()

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job has none
    yield start
    is_over.set()
    signal.signal(signal.SIGINT, previous)
