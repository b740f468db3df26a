import signal

import pytest


@pytest.fixture
def interrupt_soon():
    """Once called, acts as Ctrl-C after a twentieth of a second of computing."""
    previous = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    yield lambda: signal.setitimer(signal.ITIMER_VIRTUAL, 0.05)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    signal.signal(signal.SIGVTALRM, previous)
