"""Runs both sides of the manual's table of equivalents."""

import re
from collections import Counter
from pathlib import Path

import numpy as np
from scipy.stats import chi2_contingency

import libwrs

TOP = Path(__file__).parents[2]
MANUAL = (TOP / "doc/python.md").read_text()
RUNS = 600


def equivalents(library):
    rows = re.findall(rf"^\| {library} `(.*?)` \| (.*) \|$", MANUAL, re.MULTILINE)
    assert rows
    return [(there, code) for there, here in rows for code in re.findall("`(.*?)`", here)]


def seeded_names():
    """The package's names, with a fixed generator behind those that the table uses."""
    rng = libwrs.Generator(1)

    def seeded(function):
        return lambda *arguments, **keywords: function(*arguments, **keywords, rng=rng)

    names = "choice choose counts sample sample_strata sample_token split".split()
    return {"np": np, **{name: seeded(getattr(libwrs, name)) for name in names}}


def assert_equivalent(there, here, names, outcome):
    """In type and distribution. `outcome` makes a result hashable."""
    results = [[eval(code, names) for _ in range(RUNS)]
               for code in (compile(text, text, "eval") for text in (there, here))]
    assert len({type(result) for side in results for result in side}) == 1
    theirs, ours = (Counter(map(outcome, side)) for side in results)
    assert len(ours) > 1 and set(ours) == set(theirs)
    assert chi2_contingency([[theirs[key], ours[key]] for key in ours])[1] > 1e-6
