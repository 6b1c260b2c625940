"""With the real PyTorch. conftest.py leaves this file out where that is not installed."""

import runpy
import subprocess
import sys

import pytest
import torch
from equivalents import TOP, assert_equivalent, equivalents, seeded_names
from torch.distributions import Categorical
from torch.utils.data import DataLoader, WeightedRandomSampler

import libwrs

LOADER = TOP / "python/examples/loader.py"


def outcome(result):
    if isinstance(result, DataLoader):  # two epochs
        return tuple(batch.item() for _ in range(2) for batch in result)
    return result.dtype, result.shape, *result.reshape(-1).tolist()


@pytest.mark.parametrize("there, here", equivalents("PyTorch"))
def test_equivalents(there, here):
    torch.manual_seed(1)
    sampler, seeds = runpy.run_path(LOADER)["WeightedSampler"], iter(range(10**6))
    names = {**seeded_names(), "torch": torch, "Categorical": Categorical, "DataLoader": DataLoader,
             "WeightedRandomSampler": WeightedRandomSampler, "data": range(3), "k": 2,
             "WeightedSampler": lambda *arguments: sampler(*arguments, seed=next(seeds)),
             "w": torch.tensor([2.0, 0, 3]), "x": torch.tensor([[0.0, 1], [1, 0]])}
    assert_equivalent(there, here, names, outcome)


def test_its_generator_is_told_from_ours():
    with pytest.raises(TypeError, match=r"takes, not torch\.Generator$"):
        libwrs.sample([1, 2], 1, rng=torch.Generator())


def test_too_few_positive_weights():
    weights = torch.tensor([2.0, 0, 3])
    assert torch.multinomial(weights, 3)[2] == 1
    with pytest.raises(ValueError, match="only 2 of the 3 weights are positive"):
        libwrs.sample(weights, 3)


def test_example_loader():
    printed = subprocess.check_output([sys.executable, LOADER], text=True)
    first, second, resumed = (line.partition(": ")[2] for line in printed.splitlines())
    assert first != second and second.count("[") == 4
    assert second.endswith(resumed) and resumed.count("[") == 2
