"""The installed headers are complete, stand alone and are documented."""

import re
import subprocess
from pathlib import Path

import pytest

import phasefit as pf
from tests.embedding.tools import CXX, ROOT, STRICT, needs_cc, run

SOURCE = ROOT / "cpp" / "include" / "phasefit"
HEADERS = sorted(path.name for path in SOURCE.glob("*.h*"))
COMPILE = (CXX, "-std=c++17", *STRICT, "-fsyntax-only", f"-I{pf.get_include()}", "-xc++")


def installed(header):
    return Path(pf.get_include(), "phasefit", header)


@pytest.mark.slow
@needs_cc
@pytest.mark.parametrize("header", HEADERS)
def test_header_compiles_alone_without_exceptions_among_the_macros_of_windows(header):
    program = Path(__file__).with_name("after_windows_h.cpp")
    run(*COMPILE, "-fno-exceptions", f"-DHEADER=<phasefit/{header}>", program)


def test_umbrella_includes_every_cpp_header():
    included = re.findall(r'#include "phasefit/(.+)"', installed("phasefit.hpp").read_text())
    assert included == [header for header in HEADERS if not header.startswith("phasefit.")]


@pytest.mark.slow
@needs_cc
def test_flags_that_would_hide_failures_are_refused():
    command = (*COMPILE, "-ffast-math", installed("fit.hpp"))
    assert "-ffast-math" in subprocess.run(command, capture_output=True, text=True).stderr


@pytest.mark.parametrize("header", HEADERS)
def test_reference_names_what_the_header_declares(header):
    reference = (ROOT / "docs" / "reference" / "cpp.md").read_text("utf-8")
    code = (SOURCE / header).read_text()
    code = re.sub(r"(?s)namespace detail \{.*?// namespace detail", "", code)
    names = [
        *re.findall(r"(?m)^(?:typedef )?(?:struct|class|enum class) (\w+)", code),
        *re.findall(r"(?m)^\w[^(\n]* (\w+)\(", code),  # functions
        *re.findall(r"(?m)^  (PHASEFIT_\w+) =", code),
    ]
    assert not [name for name in [header, *names] if not re.search(rf"\b{name}\b", reference)]
