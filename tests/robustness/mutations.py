"""Seeded ways to spoil good input. LABUNC_FUZZ multiplies the number of tries; LABUNC_FUZZ_SEED picks others."""

import copy
import os
import random

EFFORT = int(os.environ.get("LABUNC_FUZZ", "1"))
SEED = int(os.environ.get("LABUNC_FUZZ_SEED", "0"))

NUMBERS = [0, -0.0, 1, -1, 2, 0.5, 1 - 1e-16, 5e-324, 1e-300, 1e-160, 1e-30, 1e-9, 10**9, 1e30, 1e100, -1e100]
BEYOND = [1e308, 2**63, -(10**400)]
TEXTS = ["", " ", "x" * 200, "x" * 6000, "1", "<0", "1e999", "NaN", "²", "%s{0}", "9999-12-31", "0001-01-01T00:00+14"]
SHAPES = [None, True, [], {}, [None], [[]], [{}], {"kind": []}]


def dice(name):
    return random.Random(f"{SEED} {name}")


def mutated(data, rng):
    """A copy with one to three changes, most of which keep its shape."""
    root = [copy.deepcopy(data)]
    for _ in range(rng.choice((1, 1, 2, 3))):
        holder, key = rng.choice(list(_places(root)))
        if holder is not root and rng.random() < 0.08:
            del holder[key]
        else:
            holder[key] = _spoilt(holder[key], rng)
    return root[0]


def _places(holder):
    for key in holder if isinstance(holder, dict) else range(min(len(holder), 3)):
        yield holder, key
        if isinstance(holder[key], dict | list):
            yield from _places(holder[key])


def _spoilt(value, rng):
    if rng.random() < 0.1:
        return copy.deepcopy(rng.choice(SHAPES + BEYOND + TEXTS))
    if isinstance(value, bool):
        return not value
    if isinstance(value, int | float):
        return rng.choice(NUMBERS)
    if isinstance(value, list) and value and rng.random() < 0.4:
        return copy.deepcopy(rng.choice([[], value[:1], value[:2], value[:3], value[:1] * len(value), value * 2]))
    if isinstance(value, list | dict):
        size = rng.choice(NUMBERS)
        changes = [lambda x: size, lambda x: x * size, lambda x: x + size, lambda x: rng.choice((size, -size, x))]
        return _each_figure(value, rng.choice(changes))
    return rng.choice(TEXTS)


def _each_figure(value, change):
    if isinstance(value, dict):
        return {name: _each_figure(item, change) for name, item in value.items()}
    if isinstance(value, list):
        return [_each_figure(item, change) for item in value]
    return change(value) if isinstance(value, float) else value
