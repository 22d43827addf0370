"""Work that no way of getting the answer could do without."""

from typing import Any

import numpy as np

from benchmarks.inputs import MODELS, Work, reported_values

BLOCK = 2**16


def drawing(model: str, trials: int) -> Work:
    """Each component's random numbers, unscaled, from NumPy's quickest generator, in blocks that stay in the cache."""
    random = np.random.Generator(np.random.SFC64(1))
    components = [component for row in MODELS[model].inputs for component in row["components"]]

    def draw(component: dict[str, Any], size: int) -> object:
        match component:
            case {"kind": "standard", "dof": dof}:
                return random.standard_t(dof, size)
            case {"kind": "standard"}:
                return random.standard_normal(size)
            case {"kind": "triangular"}:
                return random.triangular(-1, 0, 1, size)
            case {"kind": "u-shaped"}:
                return np.sin(random.uniform(-np.pi / 2, np.pi / 2, size))
        return random.random(size)

    def work() -> list[float]:
        for start in range(0, trials, BLOCK):
            for component in components:
                draw(component, min(BLOCK, trials - start))
        return []

    return work


def sorting(count: int, decimals: int) -> Work:
    values = reported_values(count, decimals)
    return lambda: [sorted(values)[count // 2]]
