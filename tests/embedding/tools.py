"""Builds and runs programs as a user of the installed package would."""

import os
import re
import subprocess
from pathlib import Path

import pytest

import phasefit as pf
from cmake import CMAKE_BIN_DIR
from tests.platforms import IS_WINDOWS, needs_posix

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "docs" / "examples"
CMAKE = Path(CMAKE_BIN_DIR, "cmake")
CC = os.environ.get("CC", "cc")
CXX = os.environ.get("CXX", "c++")
STRICT = ("-Wall", "-Wextra", "-Wpedantic", "-Werror")
PROGRAM = "mg1.exe" if IS_WINDOWS else "mg1"

needs_cc = needs_posix("a compiler with the options of GCC")


def run(*command, **variables):
    """The output of a command that must succeed, with these environment variables."""
    done = subprocess.run(
        command, env=os.environ | variables, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def build(source, folder, *settings, **variables):
    # The expression keeps Visual Studio from adding a folder for the configuration.
    programs = f"-DCMAKE_RUNTIME_OUTPUT_DIRECTORY=$<1:{folder.as_posix()}>"
    run(CMAKE, "-S", source, "-B", folder, programs, *settings, **variables)
    run(CMAKE, "--build", folder, "--config", "Release", "--parallel", "2", **variables)


def compiled(source, folder):
    """The program of one C or C++ file, built against the installed package without CMake."""
    compiler = (CC, "-std=c99") if source.suffix == ".c" else (CXX, "-std=c++17")
    program, library = folder / source.stem, pf.get_library_dir()
    linking = (f"-L{library}", f"-Wl,-rpath,{library}", "-lphasefit")
    run(*compiler, *STRICT, f"-I{pf.get_include()}", source, *linking, "-o", program)
    return program


def assert_follows_the_drift(output):
    """Service is a gamma of shape 2, so E[S^2] = 1.5 mean^2, and arrivals have the rate 0.5."""
    periods = re.findall(r"mean service (\S+), mean wait (\S+)\n", output)
    for mean, (service, wait) in zip((0.6, 0.9, 1.2), periods, strict=True):
        assert float(service) == pytest.approx(mean, rel=0.005)
        assert float(wait) == pytest.approx(0.5 * 1.5 * mean**2 / (2 - mean), rel=0.03)


def assert_agrees_with_pollaczek_khinchine(output):
    """Each mg1 has arrivals at rate 0.5 and service moments 1 and 1.4, so a wait of 0.7."""
    simulated = re.fullmatch(r"mean wait: simulated (\S+), Pollaczek-Khinchine 0.700\n", output)
    assert float(simulated[1]) == pytest.approx(0.7, rel=0.02)
