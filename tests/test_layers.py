"""Imports point one way, never in a circle, and enter another package by its front door."""

import ast
import collections
import functools
import graphlib
from pathlib import Path

SOURCE = Path(__file__).parents[1] / "python"

# Each may import from those before it.
ORDER = """
    _core _moved _common _install_paths regions _distributions _scipy_laws _service_times _fitting
    _samples _shape numba stability heavytails queues bounds dask polars _files _saved_fits plot
    _cli __main__
""".split()  # noqa: SIM905

# These two are collections of unrelated modules, so each of their modules is a door.
OPEN_PACKAGES = ("_common", "_core")
# A base class that returns its own subclass.
ALLOWED_CIRCLE = ("phasefit._distributions.base", "phasefit._distributions.phase_types")


@functools.cache
def read_modules():
    """A module's stub counts as part of it."""
    sources = collections.defaultdict(bytes)
    for path in [*SOURCE.rglob("*.py"), *SOURCE.rglob("*.pyi")]:
        name = ".".join(path.relative_to(SOURCE).with_suffix("").parts)
        sources[name.removesuffix(".__init__")] += path.read_bytes()
    return {name: ast.parse(source) for name, source in sources.items()}


def imports(node, modules, at_run_time=True):
    """(module, whether it is imported when the program runs), also from inside functions."""
    if isinstance(node, ast.Import):
        yield from ((alias.name, at_run_time) for alias in node.names if alias.name in modules)
    elif isinstance(node, ast.ImportFrom):
        assert node.level == 0, "imports are absolute"
        for alias in node.names if node.module in modules else ():
            inner = f"{node.module}.{alias.name}"
            yield inner if inner in modules else node.module, at_run_time
    for_types = isinstance(node, ast.If) and "TYPE_CHECKING" in ast.unparse(node.test)
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.expr):
            yield from imports(
                child, modules, at_run_time and not (for_types and child in node.body)
            )


def edges(modules):
    return {
        (name, *imported) for name, tree in modules.items() for imported in imports(tree, modules)
    }


def subject(module):
    return (*module.split("."), "")[1]


def upward(modules):
    rank = {name: place for place, name in enumerate([*ORDER, ""])}
    return {(a, b) for a, b, _ in edges(modules) if rank[subject(a)] < rank[subject(b)]}


def behind_the_door(modules):
    """A public package shows only public names, so it may have a second door, `_internal`."""
    return {
        (a, b)
        for a, b, _ in edges(modules)
        if subject(b) not in (subject(a), *OPEN_PACKAGES)
        and b.removesuffix("._internal") != f"phasefit.{subject(b)}"
    }


def circle(modules):
    sorter = graphlib.TopologicalSorter()
    for a, b, at_run_time in edges(modules):
        if at_run_time and (a, b) != ALLOWED_CIRCLE:
            sorter.add(a, b)
    try:
        sorter.prepare()
    except graphlib.CycleError as error:
        return set(error.args[1])
    return set()


def test_the_package_keeps_all_three_rules():
    modules = read_modules()
    assert (upward(modules), behind_the_door(modules), circle(modules)) == (set(), set(), set())


def test_each_rule_catches_its_breach():
    def with_line(module, line):
        return read_modules() | {module: ast.parse(line)}

    assert upward(with_line("phasefit.regions", "def f():\n  from phasefit import plot"))
    assert upward(with_line("phasefit.regions", "from phasefit import fit"))
    assert behind_the_door(with_line("phasefit.plot", "from phasefit._fitting import options"))
    assert behind_the_door(with_line("phasefit.plot", "import phasefit.queues._exact.fcfs"))
    assert circle(with_line("phasefit._fitting.options", "from phasefit._fitting.ec import fit"))


def test_a_path_has_one_private_component():
    for name in read_modules():
        assert sum(part[0] == "_" for part in name.split(".")) <= 1, name
