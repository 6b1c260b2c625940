"""Weighted and uniform random sampling.

Any finite weight of 0 or more is valid, and none needs normalising. Start with `sample`:

>>> libwrs.sample([0, 5, 0, 2], 2, order="ascending")
array([1, 3])

`sample_frame` gives the rows of a data frame. It, `Reservoir.keyed` and `Permutation` take an
integer `seed`. Whatever else draws takes the keyword `rng`: None for fresh entropy, a seed, a
`Generator`, or anything else that `numpy.random.default_rng` takes.
"""

from . import _core
from ._choice import choice
from ._designs import inclusion_probs, log_prob, pps_probs, pps_sample, resample
from ._frames import sample_frame
from ._generator import Generator
from ._groups import sample_groups, sample_strata
from ._permutation import Permutation
from ._rows import Softmax, counts, softmax, split
from ._sample import choose, sample
from ._streams import Reservoir, sample_stream
from ._tables import Alias, Levels, SumHeap
from ._tokens import sample_token

__all__ = [
    "Alias", "Generator", "Levels", "Permutation", "Reservoir", "Softmax", "SumHeap", "choice",
    "choose", "counts", "inclusion_probs", "log_prob", "pps_probs", "pps_sample", "resample",
    "sample", "sample_frame", "sample_groups", "sample_strata", "sample_stream", "sample_token",
    "softmax", "split",
]
__version__: str = _core.version()

# Pickles then name only what is public, and outlive any change to the private modules.
for _name in __all__:
    globals()[_name].__module__ = __name__
