"""`phasefit fit` as a real process: pipes, signals, a terminal and a full disk."""

import errno
import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest

from phasefit import _cli
from tests.platforms import needs_posix

pytestmark = pytest.mark.slow

COMMAND = [sys.executable, "-m", "phasefit", "fit"]
HEADER, ROWS = b"mu1,mu2,mu3\n", b"1.00000000000000,3.00000000000000,20.0000000000000\n" * 25_000
PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}


def run_after(preparation, *arguments, **options):
    program = f"import sys; {preparation}; from phasefit._cli import main; sys.exit(main())"
    command = [sys.executable, "-c", program, "fit", *arguments]
    return subprocess.run(command, capture_output=True, **options)


def test_three_numbers_need_no_extra_and_a_file_names_it():
    hidden = "sys.modules.update(pyarrow=None, tqdm=None)"
    assert b"fit: OK" in run_after(hidden, "1", "3", "20").stdout
    assert b"'files' extra" in run_after(hidden, "a.csv").stderr


def test_a_binary_file_can_be_piped_in(tmp_path):
    np.save(tmp_path / "a.npy", [[1, 2, 6]])
    done = subprocess.run(COMMAND, input=(tmp_path / "a.npy").read_bytes(), capture_output=True)
    assert done.stdout.splitlines()[1].startswith(b"1,1,")


def test_a_closed_pipe_is_quiet(tmp_path):
    (tmp_path / "a.csv").write_bytes(HEADER + ROWS * 3)
    with subprocess.Popen([*COMMAND, tmp_path / "a.csv"], **PIPES) as process:
        assert process.stdout.readline().startswith(b"n,p,")
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@pytest.mark.parametrize(
    ("platform", "file", "code"), [("win32", (), 141), ("win32", ("a?.csv",), 1), ("linux", (), 1)]
)
def test_windows_calls_a_closed_pipe_an_invalid_argument(platform, file, code, monkeypatch):
    def fail(arguments):
        monkeypatch.setattr(sys, "platform", platform)
        raise OSError(errno.EINVAL, "Invalid argument", *file)

    monkeypatch.setattr(_cli.info, "run", fail)
    monkeypatch.setattr(_cli, "_discard_output", lambda: None)
    assert _cli.main(["info"]) == code


def test_redirection_cannot_overwrite_the_input(tmp_path):
    (path := tmp_path / "a.csv").write_bytes(HEADER)
    with path.open("rb") as source, path.open("ab") as target:
        done = subprocess.run(COMMAND, stdin=source, stdout=target, stderr=subprocess.PIPE)
    assert b"would overwrite the input" in done.stderr
    assert path.read_bytes() == HEADER


@needs_posix("a limit on the size of files")
@pytest.mark.parametrize("name", ["out.csv", "out.parquet"])
def test_a_full_disk_leaves_the_earlier_file(tmp_path, name):
    (tmp_path / name).write_text("earlier")
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (9999, 9999))"
    done = run_after(limit, "-o", name, input=HEADER + ROWS, cwd=tmp_path)
    message = f"phasefit: cannot write {name}: File too large; nothing there was changed\n"
    assert (done.returncode, done.stderr.decode()) == (1, message)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


@needs_posix("signals between processes")
@pytest.mark.parametrize(
    ("number", "name", "message"),
    [(signal.SIGINT, "out.parquet", b"phasefit: interrupted\n"), (signal.SIGTERM, "out.csv", b"")],
)
def test_a_signal_leaves_the_earlier_file(tmp_path, number, name, message):
    (tmp_path / name).write_text("earlier")
    program = (  # a shell starts background jobs with SIGINT ignored
        "import signal, sys; signal.signal(signal.SIGINT, signal.default_int_handler); "
        "from phasefit._cli import main; sys.exit(main())"
    )
    command = [sys.executable, "-c", program, "fit", "-o", name]
    with subprocess.Popen(command, cwd=tmp_path, **PIPES) as process:
        process.stdin.write(HEADER + ROWS * 2)  # returns only once the second chunk is being read
        process.stdin.flush()
        assert len(os.listdir(tmp_path)) == 2
        process.send_signal(number)
        assert (process.communicate()[1], process.returncode) == (message, 128 + number)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


@needs_posix("a pseudo-terminal")
def test_a_terminal_shows_progress_and_then_the_summary():
    screen, terminal = os.openpty()
    subprocess.run(["stty", "cols", "80", "rows", "24"], stdin=terminal, check=True)
    command = [*COMMAND, "-o", os.devnull]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=terminal) as process:
        process.stdin.write(HEADER + ROWS)
        time.sleep(0.3)  # the bar does not show for a short run
        process.stdin.write(ROWS)
    shown = os.read(screen, 1 << 16)
    os.close(screen)
    os.close(terminal)
    assert b" rows/s]" in shown
    assert shown.endswith(b"\rphasefit: 50,000 rows: 50,000 OK\r\n")
