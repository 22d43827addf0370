"""The weighted least-squares line, in exact arithmetic: a flat line or a perfect fit is exactly that."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from labunc.calc.samples import exact_sum

Point = tuple[Decimal, Decimal, Decimal]  # x, y, weight


@dataclass(frozen=True)
class Line:
    """Weighted means and sums of squares about them, with the weights scaled to a mean of 1."""

    n: int
    mean_weight: Fraction
    x_mean: Fraction
    y_mean: Fraction
    sxx: Fraction
    sxy: Fraction
    syy: Fraction

    @property
    def slope(self) -> Fraction:
        return self.sxy / self.sxx

    @property
    def intercept(self) -> Fraction:
        return self.y_mean - self.slope * self.x_mean

    @property
    def residual_squares(self) -> Fraction:
        return self.syy - self.slope * self.sxy

    @property
    def residual_variance(self) -> Fraction:
        return self.residual_squares / (self.n - 2)

    def y_at(self, x: Fraction) -> Fraction:
        return self.intercept + self.slope * x

    def variance_at(self, x: Fraction) -> Fraction:
        """Of the line's height (State Pharmacopoeia of Ukraine 5.3.N.1, eq. 7.16)."""
        return self.residual_variance * (Fraction(1, self.n) + (x - self.x_mean) ** 2 / self.sxx)


def fit_line(points: Sequence[Point]) -> Line:
    n = len(points)
    total = exact_sum(w for _, _, w in points)
    x_mean = exact_sum(w * x for x, _, w in points) / total
    y_mean = exact_sum(w * y for _, y, w in points) / total
    return Line(
        n=n,
        mean_weight=total / n,
        x_mean=x_mean,
        y_mean=y_mean,
        sxx=n * (exact_sum(w * x * x for x, _, w in points) / total - x_mean**2),
        sxy=n * (exact_sum(w * x * y for x, y, w in points) / total - x_mean * y_mean),
        syy=n * (exact_sum(w * y * y for _, y, w in points) / total - y_mean**2),
    )
