"""Run every Python example of the README, the manual and the docstrings."""

import doctest
import importlib
import re
import runpy
from pathlib import Path

import pytest

import rsvdlapack

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
EXAMPLES = runpy.run_path(str(ROOT / "docs/_tools/examples.py"))


def name(page):
    return page.name


def docstring_examples():
    for path in sorted(ROOT.glob("rsvdlapack/**/*.py")):
        parts = path.relative_to(ROOT).with_suffix("").parts
        module = importlib.import_module(".".join(parts).removesuffix(".__init__"))
        yield from (
            test for test in doctest.DocTestFinder().find(module, globs={}) if test.examples
        )


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_examples_of_a_page(page):
    fences = re.findall(r"^ *`{3,}(?:\{.*\} *)?py", page.read_text(encoding="utf-8"), re.MULTILINE)
    assert EXAMPLES["run_page"](page) == len(fences)


@pytest.mark.parametrize("test", list(docstring_examples()), ids=name)
def test_examples_of_a_docstring(test):
    EXAMPLES["run_doctest"](test)


def test_a_wrong_example_is_caught(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("```python\nx = 1\n```\n\n```pycon\n>>> x\n2\n```\n")
    with pytest.raises(AssertionError, match="Expected:"):
        EXAMPLES["run_page"](page)


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\(([\w./-]+\.\w+)[#)]", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_reference_has_every_public_name():
    reference = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    listed = re.findall(r"\.\. auto\w+:: (?:rsvdlapack\.)?(\w+)", reference)
    assert set(listed) == set(rsvdlapack.__all__) - set(rsvdlapack.lapack.__all__)
