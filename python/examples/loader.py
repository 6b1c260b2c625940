"""A weighted sampler for a PyTorch DataLoader, over epochs and ranks, that can resume.

An epoch's sample depends only on the seed and the epoch's number. So every rank draws the same one
and takes its own share, and a checkpoint needs only two numbers.
"""

import secrets

import libwrs


class WeightedSampler:
    """Each epoch has k draws, of which each rank gets k // ranks."""

    def __init__(self, weights, k, *, replace=True, seed=None, rank=0, ranks=1):
        if seed is None and ranks > 1:
            raise ValueError("all ranks need the same seed")
        self.weights, self.k, self.replace = weights, k, replace
        self.seed = secrets.randbits(64) if seed is None else seed
        self.rank, self.ranks = rank, ranks
        self.resume(0)

    def resume(self, epoch, done=0):
        """Count both `epoch` and `done`, this rank's items, in the training loop.

        A DataLoader reads ahead, and `self.epoch` is the next one as soon as an epoch has begun.
        """
        self.epoch, self.done = epoch, done

    def __len__(self):
        return self.k // self.ranks

    def __iter__(self):
        rng = libwrs.Generator(self.seed, stream=self.epoch)
        drawn = libwrs.sample(self.weights, self.k, replace=self.replace, rng=rng)
        share = drawn[self.rank::self.ranks][self.done:len(self)]
        self.resume(self.epoch + 1)
        yield from share.tolist()


def main():
    import torch
    from torch.utils.data import DataLoader

    def new_loader():
        sampler = WeightedSampler(torch.arange(100.0), 16, seed=7, rank=1, ranks=2)
        return DataLoader(range(100), batch_size=2, sampler=sampler, num_workers=1)

    loader = new_loader()
    for epoch in range(2):
        print(f"epoch {epoch}:", *(batch.tolist() for batch in loader))
    loader = new_loader()
    loader.sampler.resume(epoch=1, done=4)
    print("resumed:", *(batch.tolist() for batch in loader))


if __name__ == "__main__":
    main()
