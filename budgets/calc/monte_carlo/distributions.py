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
    shape: Shape
    dof: float | None
    beta: float
    times: int

    @classmethod
    def of(cls, effect: Effect) -> "Law":
        dof = effect.dof if effect.shape == "normal" else None
        plain_normal = effect.shape == "normal" and dof is None  # a sum of normals is one normal
        return cls(effect.shape, dof, effect.beta, 1 if plain_normal else effect.times)

    @property
    def _base(self) -> float:
        """The half-width of a trapezoid of unit variance; a triangle is one with β = 0."""
        return sqrt(6 / (1 + self.beta**2))

    def draw(self, random: np.random.Generator, size: int, u: float) -> Vector:
        """A new array of draws; `u` already counts the repeats of `times` in."""
        total = self._draw_once(random, size, u / sqrt(self.times))
        for _ in range(self.times - 1):
            total += self._draw_once(random, size, u / sqrt(self.times))
        return total

    def _draw_once(self, random: np.random.Generator, size: int, u: float) -> Vector:
        if self.shape == "normal":
            draws = random.standard_t(self.dof, size) if self.dof else random.standard_normal(size)
            draws *= u
            return draws
        draws = random.random(size)
        if self.shape == "triangular":  # the difference of two like rectangles
            draws -= random.random(size)
            draws *= u * self._base
            return draws
        draws -= 0.5
        if self.shape == "rectangular":
            draws *= u * sqrt(12)
        elif self.shape == "u-shaped":
            draws *= pi
            np.sin(draws, out=draws)
            draws *= u * sqrt(2)
        else:  # the sum of two rectangles (6.4.4.4)
            second = random.random(size)
            second -= 0.5
            second *= (1 - self.beta) / (1 + self.beta)
            draws += second
            draws *= u * self._base * (1 + self.beta)
        return draws

    def follow(self, normal: Vector, random: np.random.Generator) -> Vector:
        """Draws of unit size that rank as the given normal draws do: a Gaussian copula."""
        if self.times > 1:  # such a sum has no simple quantile function
            return ranked_like(normal, self.draw(random, len(normal), 1.0))
        if self.shape == "normal" and not self.dof:
            return normal
        tail: Vector = special.ndtr(-np.abs(normal))
        return np.copysign(self._beyond(tail), normal)

    def _beyond(self, tail: Vector) -> Vector:
        """The point that has this probability above it."""
        if self.dof:
            return np.asarray(-special.stdtrit(self.dof, tail))
        if self.shape == "rectangular":
            return (0.5 - tail) * sqrt(12)
        if self.shape == "u-shaped":
            return np.sin(pi * (0.5 - tail)) * sqrt(2)
        on_slope = tail < (1 - self.beta) / (2 * (1 + self.beta))
        slope, top = 1 - np.sqrt(2 * tail * (1 - self.beta**2)), (0.5 - tail) * (1 + self.beta)
        return self._base * np.where(on_slope, slope, top)


def draw_sum(effects: list[tuple[Law, float]], random: np.random.Generator, size: int) -> Vector:
    """The sum of independent effects, each with its u."""
    bells = [(law, u) for law, u in effects if law.shape == "normal"]
    if len(bells) > 1:
        total, others = _bells(bells, random, size), [(law, u) for law, u in effects if law.shape != "normal"]
    else:
        (first, u), *others = effects
        total = first.draw(random, size, u)
    for law, u in others:
        total += law.draw(random, size, u)
    return total


def _bells(effects: list[tuple[Law, float]], random: np.random.Generator, size: int) -> Vector:
    """Student's t is a normal draw whose variance is ν/χ², so normal and t effects need one normal draw in all."""
    scale = max(u for _, u in effects)  # taken out, so that no square underflows
    variance = np.zeros(size)
    for law, u in effects:
        share = (u / scale) ** 2 / law.times
        for _ in range(law.times):
            variance += share * law.dof / random.chisquare(law.dof, size) if law.dof else share
    draws = random.standard_normal(size)
    draws *= np.sqrt(variance, out=variance)
    draws *= scale
    return draws


def ranked_like(normal: Vector, draws: Vector) -> Vector:
    """The same draws, in the order of the normal ones (Iman and Conover)."""
    arranged = np.empty_like(draws)
    arranged[np.argsort(normal)] = np.sort(draws)
    return arranged
