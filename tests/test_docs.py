"""The manual's links hold, and its `pycon` blocks run, a page at a time, in an empty folder."""

import doctest
import re
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"^```pycon\n(.*?)^```", re.DOTALL | re.MULTILINE)
MANUAL = sorted(page for page in (ROOT / "docs").glob("*/*.md") if page.parent.name != "generated")
PAGES = [*(ROOT / f"{name}.md" for name in ("README", "CHANGELOG", "CONTRIBUTING")), *MANUAL]
SLOW_PAGES = "embedding", "mean-wait", "staffing"  # numba, and long simulations


def page_id(page):
    return page.stem


def pages_with_code():
    for page in PAGES:
        if BLOCK.search(page.read_text("utf-8")):
            yield pytest.param(page, marks=[pytest.mark.slow] if page.stem in SLOW_PAGES else [])


@pytest.mark.parametrize("page", list(pages_with_code()), ids=page_id)
def test_code_in_the_manual_prints_what_it_shows(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    source = "\n".join(BLOCK.findall(page.read_text("utf-8")))
    test = doctest.DocTestParser().get_doctest(source, {}, page.name, str(page), 0)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    failed, attempted = runner.run(test)
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")
    assert attempted
    assert not failed


@pytest.mark.parametrize("page", PAGES, ids=page_id)
def test_links_lead_to_a_file_and_a_heading(page):
    for target in re.findall(r"\]\((?!http)([^)\s]+)\)", page.read_text("utf-8")):
        name, _, anchor = target.partition("#")
        linked = page.parent / name if name else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


@pytest.mark.parametrize("page", PAGES, ids=page_id)
def test_a_link_to_the_source_leads_to_the_names_definition(page):
    for label, path in re.findall(r"\[([^][]*)\]\(([./]*python/[^)]+)\)", page.read_text("utf-8")):
        name, source = label.strip("`").rpartition(".")[2], page.parent / path
        is_package = source.name == "__init__.py" and source.parent.name == name
        assert is_package or re.search(rf"(?m)^(def|class) {name}\b", source.read_text("utf-8")), (
            label
        )


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text("utf-8")
    assert not [page for page in MANUAL if f"({page.relative_to(ROOT).as_posix()})" not in readme]
