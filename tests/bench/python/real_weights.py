"""Writes real weights for the benchmark, as doubles: real_weights.py KIND OUTPUT.

distilgpt2: it downloads the model, runs it over a text, and keeps the rows of the last tokens.
words: the frequencies of the commonest English words, in alphabetical order.
"""

import importlib
import json
import re
import sys
from pathlib import Path
from typing import Any

from task import np

ROWS, WORDS = 16, 300000  # as in cases.py
MODEL = "distilbert/distilgpt2"
LAYERS, HEADS = 6, 12
TEXT = ("The ferry left the harbour an hour late, and by the time it reached the island the last "
        "bus had gone. We asked at the shop whether there was another way to get to the village, "
        "and the woman behind the counter said that we would have to walk.")


def forward(model: dict[str, Any], tokens: list[int]) -> Any:
    def norm(x: Any, name: str) -> Any:
        x = (x - x.mean(-1, keepdims=True)) / np.sqrt(x.var(-1, keepdims=True) + 1e-5)
        return x * model[name + ".weight"] + model[name + ".bias"]

    def linear(x: Any, name: str) -> Any:
        return x @ model[name + ".weight"] + model[name + ".bias"]

    length = len(tokens)
    x = model["wte.weight"][tokens] + model["wpe.weight"][:length]
    for layer in (f"h.{number}." for number in range(LAYERS)):
        mixed = linear(norm(x, layer + "ln_1"), layer + "attn.c_attn")
        query, key, value = mixed.reshape(length, 3, HEADS, -1).transpose(1, 2, 0, 3)
        scores = query @ key.transpose(0, 2, 1) / query.shape[-1] ** 0.5
        scores = np.where(np.tri(length, dtype=bool), scores, -np.inf)
        shares = np.exp(scores - scores.max(-1, keepdims=True))
        heads = shares / shares.sum(-1, keepdims=True) @ value
        x = x + linear(heads.transpose(1, 0, 2).reshape(length, -1), layer + "attn.c_proj")
        wide = linear(norm(x, layer + "ln_2"), layer + "mlp.c_fc")
        gelu = wide / 2 * (1 + np.tanh((2 / np.pi) ** 0.5 * (wide + 0.044715 * wide ** 3)))
        x = x + linear(gelu, layer + "mlp.c_proj")
    return norm(x, "ln_f") @ model["wte.weight"].T


def distilgpt2(output: Path) -> None:
    hub, tensors = map(importlib.import_module, ("huggingface_hub", "safetensors.numpy"))
    parameters, vocabulary = (hub.hf_hub_download(MODEL, name, cache_dir=output.parent / "models")
                              for name in ("model.safetensors", "tokenizer.json"))
    model = {name.removeprefix("transformer."): values
             for name, values in tensors.load_file(parameters).items()}
    # Each word of the text is one token, with the space before it.
    numbers = json.loads(Path(vocabulary).read_bytes())["model"]["vocab"]
    tokens = [numbers[word.replace(" ", "\u0120")] for word in re.findall(r" ?\w+|\S", TEXT)]
    logits = forward(model, tokens)
    # A fault in the forward pass would leave the model unable to guess the next token.
    right = np.mean(logits[:-1].argmax(-1) == tokens[1:])
    print(f"The model guesses {right:.0%} of the text's tokens.")
    if right < 0.15:
        sys.exit("That is too few.")
    np.exp(logits[-ROWS:].astype(np.float64)).tofile(output)


def words(output: Path) -> None:
    wordfreq = importlib.import_module("wordfreq")
    frequencies = wordfreq.get_frequency_dict("en", "large")
    commonest = sorted(frequencies, key=frequencies.get, reverse=True)[:WORDS]
    np.array([frequencies[word] for word in sorted(commonest)]).tofile(output)


if __name__ == "__main__":
    {"distilgpt2": distilgpt2, "words": words}[sys.argv[1]](Path(sys.argv[2]))
