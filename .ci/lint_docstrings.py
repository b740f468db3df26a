"""Lints the docstrings of the public names, which ruff takes for private because of their paths.

Reads the source without importing it. Prefixes on the command line choose what is reported.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

import griffe

SECTION = re.compile(r"^(\w+):\n((?:(?: {4}.*)?(?:\n|$))*)", re.MULTILINE)
ENTRY = re.compile(r"^ {4}([\w*, ]+):", re.MULTILINE)
KNOWN_SECTIONS = {
    *("Args", "Attributes", "Returns", "Yields", "Raises", "Warns"),
    *("Notes", "References", "Examples"),
}


class Text:
    """A docstring in Google's style."""

    def __init__(self, owner: griffe.Object) -> None:
        self.whole = owner.docstring.value if owner.docstring else ""
        self.sections: dict[str, str] = dict(SECTION.findall(self.whole))

    def lacks(self, *sections: str) -> Iterator[str]:
        yield from (f"has no {name}" for name in sections if name not in self.sections)
        if "Examples" in sections and ">>>" not in self.sections.get("Examples", ">>>"):
            yield "has Examples without a `>>>` to test"
        yield from (f"has an unknown section {name}" for name in {*self.sections} - KNOWN_SECTIONS)

    def entries(self, section: str) -> set[str]:
        found = ENTRY.findall(self.sections.get(section, ""))
        return {name.strip(" *") for entry in found for name in entry.split(",")}

    def misses_arguments(self, function: griffe.Function) -> Iterator[str]:
        names = {parameter.name for parameter in function.parameters} - {"self", "cls"}
        if differing := names ^ self.entries("Args"):
            yield f"Args and the signature differ in {', '.join(sorted(differing))}"


def function_faults(function: griffe.Function) -> Iterator[str]:
    text = Text(function)
    yield from text.misses_arguments(function)
    if str(function.returns) != "None" and "Yields" not in text.sections:
        yield from text.lacks("Returns")
    yield from text.lacks("Examples")


def class_faults(cls: griffe.Class) -> Iterator[str]:
    """A class that users build has Args. One that they are given has Attributes alone."""
    text = Text(cls)
    yield from text.lacks("Examples")
    constructor = cls.all_members.get("__init__")
    if "Args" in text.sections and constructor is not None:
        yield from text.misses_arguments(resolved(constructor))  # type: ignore[arg-type]
    for name, member in public_members(cls):
        is_listed = name in text.entries("Attributes") | text.entries("Args")
        if member.is_attribute and not (member.docstring or is_listed):
            yield f"does not describe {name}"


def resolved(member: griffe.Object | griffe.Alias) -> griffe.Object:
    return member.final_target if isinstance(member, griffe.Alias) else member


def public_members(cls: griffe.Class) -> Iterator[tuple[str, griffe.Object]]:
    """An override without a docstring stands for what it overrides, as it does in `help`."""
    for name, member in cls.all_members.items():
        if not name.startswith("_"):
            versions = (resolved(c.members[name]) for c in (cls, *cls.mro()) if name in c.members)
            yield name, next((found for found in versions if found.docstring), resolved(member))


def public_objects(package: griffe.Module) -> Iterator[griffe.Object]:
    subpackages = (module for name, module in package.modules.items() if not name.startswith("_"))
    for module in package, *subpackages:
        yield module
        for name in sorted(set(map(str, module.exports or ())) - {"__version__"}):
            yield (exported := resolved(module.members[name]))
            if isinstance(exported, griffe.Class):
                yield from (member for _, member in public_members(exported) if member.is_function)


def faults(public: griffe.Object) -> Iterator[str]:
    if not public.docstring:
        yield "has no docstring"
    elif isinstance(public, griffe.Function):
        yield from function_faults(public)
    elif isinstance(public, griffe.Class):
        yield from class_faults(public)


def main(prefixes: tuple[str, ...]) -> int:
    package = griffe.load("phasefit", search_paths=["python"], allow_inspection=False)
    assert isinstance(package, griffe.Module)
    found = {
        f"{Path(str(public.filepath)).relative_to(Path.cwd())}: {public.name} {fault}": None
        for public in public_objects(package)
        for fault in faults(public)
    }
    reported = [line for line in found if line.startswith(prefixes)]
    print(*reported, f"{len(reported)} faults in public docstrings", sep="\n")
    return bool(reported)


if __name__ == "__main__":
    sys.exit(main(tuple(sys.argv[1:]) or ("",)))
