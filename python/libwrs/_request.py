"""The checked arguments of sample_frame. They pickle, and so reach the workers of a cluster."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

from . import _core
from ._arguments import INT64_MAX, Order, as_count, as_flags, as_word
from ._arrays import belongs_to
from ._quotas import as_quota

_MOST_LISTED = 20


@dataclass(frozen=True)
class Request:
    k: Any  # an integer, or a mapping from label to integer
    weight: Hashable
    by: tuple[Hashable, ...]
    id: Hashable
    seed: int
    probs: str | None
    order: Order

    def check_columns(self, names: Iterable[Hashable]) -> None:
        columns = list(names)
        for role, name in (("weight", self.weight), *(("by", name) for name in self.by),
                           ("id", self.id)):
            if name is not None and name not in columns:
                listed = ", ".join(map(repr, columns[:_MOST_LISTED])) or "none"
                raise ValueError(f"{role} is {name!r}, but there is no such column; the columns "
                                 f"are {listed}{' and more' * (len(columns) > _MOST_LISTED)}")
            if name is not None and columns.count(name) > 1:
                raise ValueError(f"{role} is {name!r}, but {columns.count(name)} columns have that "
                                 "name")
        if self.probs is not None and self.probs in columns:
            raise ValueError(f"probs must name a new column, and there is one named {self.probs!r}")


def _name(value: Any, role: str) -> Hashable:
    """pandas also names columns by numbers, tuples and times."""
    if isinstance(value, bool) or hasattr(value, "alias") or type(value).__hash__ is None:
        raise TypeError(f"{role} must be the name of a column, not {type(value).__name__}")
    name: Hashable = value
    return name


def as_request(k: Any, weight: Any, by: Any, id: Any, seed: Any, probs: Any,
               order: Order) -> Request:
    as_flags(order, False)
    is_several = isinstance(by, (list, tuple)) or type(by).__name__ == "Index"
    names = tuple(_name(name, "by") for name in (by if is_several else [by]) if name is not None)
    if not hasattr(k, "items"):
        k = min(as_count(k, "k"), INT64_MAX)
    elif not names:
        raise TypeError("k maps labels to numbers, but `by` names no column of labels")
    else:
        for label, number in k.items():  # now, and not later on some worker
            as_quota(number, label)
        # A lazy sample must not follow later changes.
        k = k.copy() if belongs_to(k, "pandas", "Series") else dict(k.items())
    if not isinstance(probs, str | None):
        raise TypeError(f"probs must be the name of a new column, not {type(probs).__name__}")
    seed = _core.fresh_rng().word() if seed is None else as_word(seed, "seed")
    return Request(k, _name(weight, "weight"), names, _name(id, "id"), seed, probs, order)
