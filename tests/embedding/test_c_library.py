"""The installed C library, from a C compiler, and the commands that locate it."""

import re
import sys
from pathlib import Path

import pytest

import phasefit as pf
from phasefit._cli import main
from phasefit._core import fitting
from tests.embedding.tools import compiled, needs_cc, run

LIBRARY = {"darwin": "libphasefit.dylib", "win32": "phasefit.dll"}.get(
    sys.platform, "libphasefit.so"
)
BATCH = r"""
#include <phasefit/phasefit.h>
#include <stdio.h>

int main(void) {
  const double mu1[] = {1, 2}, mu2[] = {3, 5}, mu3[] = {20, 15};
  int32_t n[2] = {0};
  double p[2], lambda_y[2], lambda_x1[2], lambda_x2[2], p_x[2];
  uint8_t status[2];
  const phasefit_ec_columns out = {n, p, lambda_y, lambda_x1, lambda_x2, p_x, status};
  const int code = phasefit_fit_many(mu1, mu2, mu3, 2, NULL, &out);
  const char* set = phasefit_instruction_set();
  printf("%s %s %s", phasefit_version(), set ? set : "NULL", phasefit_status_name(code));
  printf(" %d %d", (int)n[0], (int)n[1]);
  return 0;
}
"""


@pytest.fixture(scope="module")
def batch_program(tmp_path_factory):
    source = tmp_path_factory.mktemp("c") / "batch.c"
    source.write_text(BATCH)
    return compiled(source, source.parent)


@pytest.mark.slow
@needs_cc
@pytest.mark.parametrize("wanted", ["", *fitting.instruction_sets()])
def test_batch_runs_on_the_chosen_instruction_set(batch_program, wanted):
    # A Coxian of two phases, and an Erlang of four.
    used = wanted or fitting.instruction_sets()[-1]
    assert run(batch_program, PHASEFIT_ISA=wanted) == f"{pf.__version__} {used} OK 2 4"


@pytest.mark.slow
@needs_cc
def test_unknown_instruction_set_is_refused_with_a_code(batch_program):
    assert run(batch_program, PHASEFIT_ISA="abacus") == f"{pf.__version__} NULL INVALID_ISA 0 0"


@pytest.mark.slow
@needs_cc
def test_library_exports_the_header_and_nothing_else():
    header = Path(pf.get_include(), "phasefit", "phasefit.h").read_text()
    library = Path(pf.get_library_dir(), LIBRARY)
    if sys.platform == "darwin":  # which puts an underscore before each name
        exported = set(re.findall(r"(?m)^_(\S+)$", run("nm", "-gUj", library)))
    else:
        exported = set(re.findall(r"(?m)^\S+", run("nm", "-DP", "--defined-only", library)))
    assert exported == set(re.findall(r"(phasefit_\w+)\(", header))


@pytest.mark.parametrize(
    ("name", "find", "content"),
    [
        ("include", pf.get_include, "phasefit/phasefit.hpp"),
        ("library", pf.get_library_dir, LIBRARY),
        ("cmake", pf.get_cmake_dir, "phasefitConfig.cmake"),
    ],
)
def test_info_prints_the_folders(name, find, content, capsys):
    assert Path(find(), content).is_file()
    assert not any(path.is_symlink() for path in Path(find()).rglob("*"))
    assert main(["info", f"--{name}-dir"]) == 0
    assert capsys.readouterr().out == find() + "\n"
    assert main(["info"]) == 0
    facts = dict(re.findall(r"(.+?): +(.+)", capsys.readouterr().out))
    assert facts[f"{name} dir"] == find()
