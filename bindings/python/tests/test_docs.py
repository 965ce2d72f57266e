"""The examples in the docstrings and in the manual."""

import doctest
from pathlib import Path

import pytest

import libhungarian as lh

MANUAL = Path(__file__).parents[3] / "docs"


@pytest.mark.parametrize(
    "name", ["", "_calls", "_costs", "_emd", "_native", "_results", "_stand_ins"]
)
def test_docstrings(name):
    failed, attempted = doctest.testmod(getattr(lh, name, lh))
    assert attempted and not failed


@pytest.mark.parametrize("page", ["python.md", "amounts.md"])
def test_the_manual(page):
    text = (MANUAL / page).read_text().replace("```", "")
    examples = doctest.DocTestParser().get_doctest(text, {}, page, str(MANUAL / page), 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(
        examples
    )
    assert attempted and not failed
