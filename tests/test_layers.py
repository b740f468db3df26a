"""Imports point one way."""

import ast
from pathlib import Path

PACKAGE = Path(__file__).parents[1] / "python" / "phasefit"

# Each may import from those before it.
ORDER = """
    _core _moved _common _install_paths regions _distributions _scipy_laws _service_times _fitting
    _samples numba stability heavytails queues bounds dask _files plot _cli __main__
""".split()  # noqa: SIM905


def imported_subjects(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            modules = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            modules = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            continue
        yield from (name.split(".")[1] for name in modules if name.startswith("phasefit."))


def test_no_module_imports_from_a_later_layer():
    pairs = {
        (path.relative_to(PACKAGE).parts[0].removesuffix(".py"), subject)
        for path in PACKAGE.rglob("*.py")
        if path != PACKAGE / "__init__.py"
        for subject in imported_subjects(path)
    }
    assert ("_fitting", "_distributions") in pairs
    assert [pair for pair in pairs if ORDER.index(pair[0]) < ORDER.index(pair[1])] == []
