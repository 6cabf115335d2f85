import doctest
import inspect

import numpy as np
import pytest
from helpers import sample
from texloom import core

FUNCTIONS = [name for name in core.__all__ if inspect.isfunction(getattr(core, name))]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_public_function_explains_its_parameters_and_its_example_runs(name):
    function = getattr(core, name)
    text = inspect.getdoc(function)
    listed = text.partition("Parameters")[2].partition("Returns")[0].splitlines()
    explained = {word.strip("*,") for line in listed if not line.startswith(" ") for word in line.split()}
    assert set(inspect.signature(function).parameters) <= explained

    names = {name: function, "np": np, "photo": sample("wood", 64)}
    results = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, names, name, None, 0))
    assert results.attempted and not results.failed
