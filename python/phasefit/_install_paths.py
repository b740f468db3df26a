"""Where C and C++ builds find the installed headers, library and CMake package."""

from pathlib import Path

from phasefit import _core

__all__ = ["get_cmake_dir", "get_include", "get_library_dir"]

# Beside the extension, not this file: an editable install keeps the two apart.
_PREFIX = Path(_core.__file__).parent


def get_include() -> str:
    """The folder to put on the include path, for `<phasefit/phasefit.hpp>` and `phasefit.h`."""
    return str(_PREFIX / "include")


def get_library_dir() -> str:
    """The folder of the C library, for `-L` and the run-time path."""
    return str(_PREFIX / "lib")


def get_cmake_dir() -> str:
    """The value of `phasefit_DIR` that lets CMake's `find_package(phasefit)` succeed."""
    return str(_PREFIX / "lib" / "cmake" / "phasefit")
