"""Each effect's distribution, centred on zero and scaled so that multiplying by u gives it its size.

JCGM 101 6.4. A normal effect with finite degrees of freedom is Student's t times u (6.4.9), whose
standard deviation is therefore more than u.
"""

from math import pi, sqrt
from typing import NamedTuple

import numpy as np
from scipy import special

from budgets.calc.budget.components import Shape
from budgets.calc.budget.covariance import Vector
from budgets.calc.budget.estimates import Effect


class Law(NamedTuple):
    """The distribution of one effect, without its size."""

    shape: Shape
    dof: float | None  # of Student's t; None for every other distribution
    beta: float  # a trapezoid's top over its base
    times: int  # the effect is the sum of so many independent draws

    @classmethod
    def of(cls, effect: Effect) -> "Law":
        """Return the distribution of an effect. Degrees of freedom change only that of a normal one."""
        if effect.shape != "normal":
            return cls(effect.shape, None, effect.beta, effect.times)
        if effect.dof is None:  # a sum of normals is one normal
            return cls("normal", None, effect.beta, 1)
        return cls("normal", effect.dof, effect.beta, effect.times)

    @property
    def _half_width(self) -> float:
        """The half-width of a trapezoid of unit variance; a triangle is one with β = 0."""
        return sqrt(6 / (1 + self.beta**2))

    def draw(self, random: np.random.Generator, size: int, u: float) -> Vector:
        """Return a new array of `size` draws. `u` is that of the whole effect, with all its `times`."""
        u_once = u / sqrt(self.times)
        total = self._draw_once(random, size, u_once)
        for _ in range(self.times - 1):
            total += self._draw_once(random, size, u_once)
        return total

    def _draw_once(self, random: np.random.Generator, size: int, u: float) -> Vector:
        """Draw one occurrence of the effect. The arithmetic is in place, to spare an array at each step."""
        if self.shape == "normal":
            draws = random.standard_t(self.dof, size) if self.dof else random.standard_normal(size)
            draws *= u
            return draws
        draws = random.random(size)
        if self.shape == "triangular":  # the difference of two like rectangles
            draws -= random.random(size)
            draws *= u * self._half_width
            return draws
        draws -= 0.5  # now rectangular, from −½ to ½
        if self.shape == "rectangular":
            draws *= u * sqrt(12)
        elif self.shape == "u-shaped":  # the sine of a rectangular angle
            draws *= pi
            np.sin(draws, out=draws)
            draws *= u * sqrt(2)
        else:  # a trapezoid is the sum of two rectangles (6.4.4.4)
            second = random.random(size)
            second -= 0.5
            second *= (1 - self.beta) / (1 + self.beta)
            draws += second
            draws *= u * self._half_width * (1 + self.beta)
        return draws

    def follow(self, normal: Vector, random: np.random.Generator) -> Vector:
        """Return draws with u = 1 that rank as the given normal draws do: a Gaussian copula."""
        if self.times > 1:  # such a sum has no simple quantile function
            return ranked_like(normal, self.draw(random, len(normal), 1.0))
        if self.shape == "normal" and not self.dof:
            return normal
        # Every shape is symmetric, so one tail serves both sides. A small probability also keeps its digits.
        tail: Vector = special.ndtr(-np.abs(normal))
        return np.copysign(self._upper_quantile(tail), normal)

    def _upper_quantile(self, tail: Vector) -> Vector:
        """Return the point that has the probability `tail` above it."""
        if self.dof:
            return np.asarray(-special.stdtrit(self.dof, tail))
        if self.shape == "rectangular":
            return (0.5 - tail) * sqrt(12)
        if self.shape == "u-shaped":
            return np.sin(pi * (0.5 - tail)) * sqrt(2)
        # A trapezoid or a triangle: the point lies under the sloping side, or under the flat top.
        area_under_slope = (1 - self.beta) / (2 * (1 + self.beta))
        under_slope = 1 - np.sqrt(2 * tail * (1 - self.beta**2))
        under_top = (0.5 - tail) * (1 + self.beta)
        return self._half_width * np.where(tail < area_under_slope, under_slope, under_top)


def draw_sum(effects: list[tuple[Law, float]], random: np.random.Generator, size: int) -> Vector:
    """Draw the sum of independent effects, each given as its distribution and its u."""
    normal_and_t = [(law, u) for law, u in effects if law.shape == "normal"]
    if len(normal_and_t) > 1:
        total = _draw_normal_and_t(normal_and_t, random, size)
        remaining = [(law, u) for law, u in effects if law.shape != "normal"]
    else:
        law, u = effects[0]
        total = law.draw(random, size, u)
        remaining = effects[1:]
    for law, u in remaining:
        total += law.draw(random, size, u)
    return total


def _draw_normal_and_t(effects: list[tuple[Law, float]], random: np.random.Generator, size: int) -> Vector:
    """Draw the sum of normal and t-distributed effects.

    Student's t is a normal draw whose variance is ν/χ². So the variances are added, and one normal draw serves all.
    """
    scale = max(u for _, u in effects)  # taken out, so that no square underflows
    variance = np.zeros(size)
    for law, u in effects:
        variance_once = (u / scale) ** 2 / law.times
        for _ in range(law.times):
            if law.dof:
                variance += variance_once * law.dof / random.chisquare(law.dof, size)
            else:
                variance += variance_once
    draws = random.standard_normal(size)
    draws *= np.sqrt(variance, out=variance)
    draws *= scale
    return draws


def ranked_like(normal: Vector, draws: Vector) -> Vector:
    """Return `draws`, rearranged to rank as the normal draws do (Iman and Conover)."""
    arranged = np.empty_like(draws)
    arranged[np.argsort(normal)] = np.sort(draws)
    return arranged
