"""Runs the example in each public docstring. CI tries each way of installing with it."""

import doctest
import importlib.metadata
import inspect
import os
import re
from importlib.util import find_spec
from pathlib import Path

import numpy as np

import libwrs


def public_objects():
    yield "libwrs", libwrs
    for name in libwrs.__all__:
        thing = getattr(libwrs, name)
        yield name, thing
        if inspect.isclass(thing) and not issubclass(thing, tuple):
            yield from ((f"{name}.{member}", getattr(thing, member))
                        for member in dir(thing) if not member.startswith("_"))


def run_examples(name, text):
    test = doctest.DocTestParser().get_doctest(text, {"libwrs": libwrs, "np": np}, name, None, 0)
    failed, tried = doctest.DocTestRunner(verbose=False).run(test)
    assert tried > 0, f"{name} has no example"
    assert failed == 0, f"the example of {name} failed"


if __name__ == "__main__":
    folder = Path(libwrs.__file__).parent
    assert folder.parent.name == "site-packages"
    assert (folder / "py.typed").exists() and (folder / "_core.pyi").exists()
    assert libwrs.__version__ == importlib.metadata.version("libwrs")
    cpu = Path("/proc/cpuinfo")
    if cpu.exists() and {"avx2", "bmi2"} <= set(cpu.read_text().split()):
        assert libwrs._core.isa() != "generic" or "WRS_ISA" in os.environ
    for name, thing in public_objects():
        # An install need have no library of data frames.
        if all(map(find_spec, re.findall(r">>> import (\w+)", thing.__doc__))):
            run_examples(name, thing.__doc__)
        else:
            print(f"The example of {name} needs a library that is not installed")
    print(f"libwrs {libwrs.__version__} works with NumPy {np.__version__}")
