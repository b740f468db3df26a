"""Separate CMake projects find phasefit: in the Python package, installed alone, and as source."""

import os
import shutil
import sys

import pytest
from scipy import stats

import phasefit as pf
from tests.embedding.tools import (
    CC,
    CMAKE,
    CXX,
    EXAMPLES,
    PROGRAM,
    ROOT,
    assert_agrees_with_pollaczek_khinchine,
    assert_follows_the_drift,
    build,
    needs_cc,
    run,
)
from tests.platforms import IS_WINDOWS

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("language", ["cpp", "c"])
def test_examples_build_against_the_python_package(language, tmp_path):
    build(EXAMPLES / language, tmp_path, f"-Dphasefit_DIR={pf.get_cmake_dir()}")
    dlls = {"PATH": pf.get_library_dir() + os.pathsep + os.environ["PATH"]} if IS_WINDOWS else {}
    assert_agrees_with_pollaczek_khinchine(run(tmp_path / PROGRAM, **dlls))
    assert_follows_the_drift(run((tmp_path / PROGRAM).with_stem("drift"), **dlls))

    law, saved = pf.fit_shape(stats.lognorm(1), phases=5), tmp_path / "service.txt"
    with saved.open("w") as file:  # as the manual writes it
        print(law.n, *law.rates, *law.continue_probabilities, law.mass_at_zero, file=file)
    output = run((tmp_path / PROGRAM).with_stem("shape"), saved, **dlls)
    assert float(output.split()[-1]) == pytest.approx(law.sf(3), abs=0.0015)  # 4 standard errors


@needs_cc
def test_examples_build_against_an_install_made_without_python(tmp_path):
    tools = tmp_path / "tools"
    tools.mkdir()
    of_apple = (
        ("install_name_tool", "sw_vers", "sysctl", "xcrun") if sys.platform == "darwin" else ()
    )
    for tool in (CC, CXX, "ar", "as", "ld", "make", "ranlib", "uname", *of_apple):
        (tools / os.path.basename(tool)).symlink_to(shutil.which(tool))
    no_python = {"PATH": str(tools), "VIRTUAL_ENV": "", "CONDA_PREFIX": ""}
    build(
        ROOT,
        tmp_path / "build",
        "-GUnix Makefiles",
        "-DCMAKE_BUILD_TYPE=Unoptimized",
        "-DCMAKE_FIND_USE_CMAKE_SYSTEM_PATH=OFF",
        **no_python,
    )
    assert "/bin/python" not in (tmp_path / "build" / "CMakeCache.txt").read_text()
    run(CMAKE, "--install", tmp_path / "build", "--prefix", tmp_path / "prefix", **no_python)

    # The install stands alone, and may be moved.
    shutil.rmtree(tmp_path / "build")
    prefix = (tmp_path / "prefix").rename(tmp_path / "moved prefix")
    assert not any(str(ROOT) in file.read_text() for file in prefix.rglob("*.cmake"))
    for language in ("cpp", "c"):
        build(EXAMPLES / language, tmp_path / language, f"-DCMAKE_PREFIX_PATH={prefix}")
        assert_agrees_with_pollaczek_khinchine(run(tmp_path / language / "mg1"))


def test_a_subdirectory_builds_and_installs_nothing_unasked(tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.20)
        project(parent LANGUAGES CXX)
        add_subdirectory("{ROOT.as_posix()}" phasefit)
        if(CMAKE_BUILD_TYPE OR NOT TARGET phasefit::c)
          message(FATAL_ERROR "the build type was changed, or the C library is missing")
        endif()
        add_executable(mg1 "{EXAMPLES.as_posix()}/cpp/mg1.cpp")
        target_link_libraries(mg1 PRIVATE phasefit::phasefit)
        install(TARGETS mg1)
    """)
    folder, prefix = tmp_path / "build", tmp_path / "prefix"
    build(tmp_path, folder)
    run(CMAKE, "--install", folder, "--prefix", prefix)
    assert_agrees_with_pollaczek_khinchine(run(prefix / "bin" / PROGRAM))
    assert [file.name for file in prefix.rglob("*") if file.is_file()] == [PROGRAM]
    objects = [file for file in folder.rglob("*.o*") if file.suffix in (".o", ".obj")]
    assert [file.name.split(".")[0] for file in objects if "CompilerId" not in file.name] == ["mg1"]
