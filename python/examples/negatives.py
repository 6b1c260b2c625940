"""Negative examples for a recommender: popular items, but never one of the user's own.

Drawing again after a hit is slow for a user who has most of the popular items. Here the user's own
items weigh zero for the moment, which costs O(log n) for each of them and for each draw.
"""

import numpy as np

import libwrs


def negatives(table, own, k, rng=None):
    """k draws with replacement. It changes the table for a while, so threads must not share it."""
    weights = table[own]
    table[own] = 0
    try:
        return table.draw(k, rng=rng)
    finally:
        table[own] = weights


def main():
    histories = {"Ada": [0, 1, 2], "Ben": [0, 3], "Cleo": [0, 1, 4, 5]}
    popularity = np.bincount(np.concatenate(list(histories.values())))
    table, rng = libwrs.SumHeap(popularity**0.75), libwrs.Generator(7)
    for user, own in histories.items():
        print(user, "has", own, "and gets", negatives(table, own, 8, rng).tolist())


if __name__ == "__main__":
    main()
