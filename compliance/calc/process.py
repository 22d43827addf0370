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
_SCORES = np.arange(-37.0, 37.5, 0.5)  # values of z, as far out as a float can hold the normal tail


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
        """The shape parameter of the gamma distribution with this mean and sd."""
        return (self.mean / self.sd) ** 2

    @property
    def _skewed(self) -> bool:
        """Whether the gamma functions themselves are used, and not a normal distribution or approximation."""
        return self.distribution == "gamma" and self._shape <= _NEARLY_NORMAL

    @property
    def origin(self) -> float:
        """The value from which positions are measured: zero for a skewed process, and otherwise its mean."""
        if self._skewed:
            return 0
        return self.mean

    def position(self, value: float | None, open_side: float) -> float:
        """Return a value's distance from the origin, or `open_side` (an infinity) where there is no value."""
        if value is None:
            return open_side
        return float(exact(value) - exact(self.origin))

    def _tail(self, position: Array | float, above: bool) -> Array:
        """Return the share of the items above a position, or below it."""
        if self._skewed:
            scaled = np.maximum(position, 0) / self.mean * self._shape
            if above:
                return np.asarray(special.gammaincc(self._shape, scaled))
            return np.asarray(special.gammainc(self._shape, scaled))

        z = np.divide(position, self.sd)
        if self.distribution == "gamma":
            # Wilson-Hilferty: ∛(x/mean) is normal, with a mean of 1 − 1/(9 shape) and a variance of 1/(9 shape).
            relative = np.maximum(np.divide(position, self.mean), -1 + 1e-15)  # x/mean − 1
            cube_root_less_one = np.expm1(np.log1p(relative) / 3)
            deviation = cube_root_less_one + 1 / (9 * self._shape)
            z = deviation * 3 * math.sqrt(self._shape)
        if above:
            return np.asarray(special.ndtr(-z))
        return np.asarray(special.ndtr(z))

    def share(self, low: Array | float, high: Array | float) -> Array:
        """Return the share of the items between two positions; zero where `low` is above `high`.

        It is taken from the nearer tail, so that a small share keeps its digits.
        """
        below_low = self._tail(low, above=False)
        from_upper_tail = self._tail(low, above=True) - self._tail(high, above=True)
        from_lower_tail = self._tail(high, above=False) - below_low
        between = np.where(below_low > 0.5, from_upper_tail, from_lower_tail)
        return np.maximum(between, 0)

    def landmarks(self) -> Array:
        """Return positions close enough together that the distribution is smooth from each to the next."""
        if not self._skewed:
            return _SCORES * self.sd
        tails = special.ndtr(_SCORES[_SCORES <= 0])
        lower_quantiles = special.gammaincinv(self._shape, tails)
        upper_quantiles = special.gammainccinv(self._shape, tails)
        towards_zero = [0, *4.0 ** np.arange(-25, 3)]  # where a shape under 1 has a pole
        scale = self.mean / self._shape
        return np.asarray(np.concatenate([lower_quantiles, upper_quantiles, towards_zero]) * scale)
