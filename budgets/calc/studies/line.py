"""The weighted least-squares line, in exact arithmetic: a flat line or a perfect fit is exactly that."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from labunc.calc.samples import exact_sum

Point = tuple[Decimal, Decimal, Decimal]  # x, y, weight


@dataclass(frozen=True)
class Line:
    """A fitted line, held as weighted means and the sums of squares and products about them.

    The weights are scaled to a mean of 1. `mean_weight` is their mean as they were given.
    """

    n: int
    mean_weight: Fraction
    x_mean: Fraction
    y_mean: Fraction
    sxx: Fraction
    sxy: Fraction
    syy: Fraction

    @property
    def slope(self) -> Fraction:
        """The slope, b = Sxy/Sxx."""
        return self.sxy / self.sxx

    @property
    def intercept(self) -> Fraction:
        """The intercept, a = ȳ − b x̄."""
        return self.y_mean - self.slope * self.x_mean

    @property
    def residual_squares(self) -> Fraction:
        """The weighted sum of the squared residuals, Syy − b Sxy."""
        return self.syy - self.slope * self.sxy

    @property
    def residual_variance(self) -> Fraction:
        """The variance s² of the points about the line, with n − 2 degrees of freedom."""
        return self.residual_squares / (self.n - 2)

    def y_at(self, x: Fraction) -> Fraction:
        """Return the fitted response at x, a + b x."""
        return self.intercept + self.slope * x

    def variance_at(self, x: Fraction) -> Fraction:
        """Return the variance of the fitted response at x (State Pharmacopoeia of Ukraine 5.3.N.1, eq. 7.16)."""
        return self.residual_variance * (Fraction(1, self.n) + (x - self.x_mean) ** 2 / self.sxx)


def fit_line(points: Sequence[Point]) -> Line:
    """Fit y = a + b x to points (x, y, weight) by weighted least squares.

    The points (0, 1, 1), (1, 3, 1) and (2, 5, 1) give a slope of 2, an intercept of 1 and no residual.
    """
    n = len(points)
    total_weight = exact_sum(w for _, _, w in points)
    x_mean = exact_sum(w * x for x, _, w in points) / total_weight
    y_mean = exact_sum(w * y for _, y, w in points) / total_weight
    xx_mean = exact_sum(w * x * x for x, _, w in points) / total_weight
    xy_mean = exact_sum(w * x * y for x, y, w in points) / total_weight
    yy_mean = exact_sum(w * y * y for _, y, w in points) / total_weight
    # The sums are exact, so these differences lose no digits.
    return Line(
        n=n,
        mean_weight=total_weight / n,
        x_mean=x_mean,
        y_mean=y_mean,
        sxx=n * (xx_mean - x_mean**2),
        sxy=n * (xy_mean - x_mean * y_mean),
        syy=n * (yy_mean - y_mean**2),
    )
