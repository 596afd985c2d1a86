"""The examples in the manual, the README and the docstrings."""

import doctest
import importlib
import pkgutil
import re

import pytest

import lcs


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_a_page_shows_what_happens(page, root, monkeypatch):
    monkeypatch.chdir(root)
    blocks = re.findall(r"```pycon\n(.*?)```", (root / page).read_text(), re.DOTALL)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, page, page, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples)
    assert outcome.attempted > 0 == outcome.failed


def test_docstrings_show_what_happens():
    assert all(getattr(lcs, name).__doc__ for name in lcs.__all__)
    runner, finder = doctest.DocTestRunner(), doctest.DocTestFinder()
    names = [module.name for module in pkgutil.iter_modules(lcs.__path__, "lcs.")]
    for module in [lcs, *map(importlib.import_module, names)]:
        for examples in finder.find(module):
            runner.run(examples)
    assert runner.tries >= 9 and runner.failures == 0


def test_the_manual_has_every_keyword(root):
    manual = (root / "docs/python.md").read_text()
    assert [name for name in lcs.Options.__optional_keys__ if f"`{name}`" not in manual] == []
