import doctest
import importlib
import pkgutil

import courcelle


def test_the_manual_shows_what_happens(root):
    text = (root / "docs/python.md").read_text(encoding="utf-8").replace("```", "")
    examples = doctest.DocTestParser().get_doctest(text, {}, "python.md", None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert (failed, attempted > 10) == (0, True)


def test_the_docstrings_show_what_happens():
    names = [each.name for each in pkgutil.iter_modules(courcelle.__path__, "courcelle.")]
    results = [doctest.testmod(importlib.import_module(name)) for name in ["courcelle", *names]]
    assert sum(each.failed for each in results) == 0 < sum(each.attempted for each in results)
    assert all(getattr(courcelle, name).__doc__ for name in courcelle.__all__)
