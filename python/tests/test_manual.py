import doctest

import pandas as pd
from conftest import ROOT


def test_the_examples_print_what_the_manual_shows():
    with pd.option_context("display.width", 140, "display.max_columns", 20):
        failed, attempted = doctest.testfile(
            str(ROOT / "docs/python.md"), module_relative=False, encoding="utf-8", optionflags=doctest.NORMALIZE_WHITESPACE
        )
    assert failed == 0 and attempted > 20
