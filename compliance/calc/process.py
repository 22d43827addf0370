"""The spread of true values that a process makes: the prior of JCGM 106, section 9.5."""

import math
from typing import Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator
from scipy import special

from labunc.calc.refusal import Refusal
from labunc.calc.samples import exact
from labunc.calc.schema import Given, Number, Positive

Array = NDArray[np.float64]

# Above this shape SciPy's gamma tails lose digits, and the Wilson-Hilferty cube root is good to about 1e-7.
_NEARLY_NORMAL = 1e5
_SCORES = np.arange(-37.0, 37.5, 0.5)


class Process(Given):
    """Positions are measured from an origin near the values, so that a large offset costs no digits."""

    distribution: Literal["normal", "gamma"] = Field(
        "normal",
        title="Distribution",
        json_schema_extra={"labels": {"normal": "Normal", "gamma": "Gamma (positive and skewed)"}},
    )
    mean: Number = Field(title="Mean")
    sd: Positive = Field(title="Standard deviation", description="Of the true values, without the measurement's.")

    @model_validator(mode="after")
    def _gamma_is_positive(self) -> Self:
        if self.distribution == "gamma" and self.mean <= 0:
            raise Refusal("mean", "A gamma distribution needs a mean above zero.")
        return self

    @property
    def _shape(self) -> float:
        return (self.mean / self.sd) ** 2

    @property
    def _skewed(self) -> bool:
        return self.distribution == "gamma" and self._shape <= _NEARLY_NORMAL

    @property
    def origin(self) -> float:
        return 0 if self._skewed else self.mean

    def position(self, value: float | None, open_side: float) -> float:
        return open_side if value is None else float(exact(value) - exact(self.origin))

    def _tail(self, position: Array | float, above: bool) -> Array:
        if self._skewed:
            scaled = np.maximum(position, 0) / self.mean * self._shape
            return np.asarray((special.gammaincc if above else special.gammainc)(self._shape, scaled))
        score = np.divide(position, self.sd)
        if self.distribution == "gamma":
            root = np.expm1(np.log1p(np.maximum(np.divide(position, self.mean), -1 + 1e-15)) / 3)
            score = (root + 1 / (9 * self._shape)) * 3 * math.sqrt(self._shape)
        return np.asarray(special.ndtr(-score if above else score))

    def share(self, low: Array | float, high: Array | float) -> Array:
        """Of the items between two positions, from the nearer tail; zero where they cross."""
        below = self._tail(low, above=False)
        from_above = self._tail(low, above=True) - self._tail(high, above=True)
        return np.maximum(np.where(below > 0.5, from_above, self._tail(high, above=False) - below), 0)

    def landmarks(self) -> Array:
        """Positions close enough together that the distribution is smooth from each to the next."""
        if not self._skewed:
            return _SCORES * self.sd
        tails = special.ndtr(_SCORES[_SCORES <= 0])
        quantiles = [special.gammaincinv(self._shape, tails), special.gammainccinv(self._shape, tails)]
        towards_zero = [0, *4.0 ** np.arange(-25, 3)]  # where a shape under 1 has a pole
        return np.asarray(np.concatenate([*quantiles, towards_zero]) * (self.mean / self._shape))
