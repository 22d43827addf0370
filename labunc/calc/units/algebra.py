"""Products of units, with exact scales."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from math import log10, prod
from typing import TypeVar

from labunc.calc.refusal import quoted
from labunc.calc.rounding import superscript

K = TypeVar("K")
Power = Fraction | int
Dimension = frozenset[tuple[str, Power]]
# What a unit counts, or counts it in, each with its power: mg N/kg dw has N to the power 1 and dw to −1.
Basis = frozenset[tuple[str, Power]]

MAX_POWER = 12
MAX_DECADES = 150  # so that the ratio of any two units is a float, and not zero
# What a fraction can be a fraction of: mg/kg and mL/L are both pure numbers, and not the same quantity.
FRACTION_OF: dict[Dimension, str] = {
    frozenset({("gram", 1)}): "mass",
    frozenset({("meter", 3)}): "volume",
    frozenset({("mole", 1)}): "amount",
}


class UnitError(ValueError):
    """A unit that cannot be read or converted. The caller knows which field it came from."""


@dataclass(frozen=True)
class Atom:
    """One named unit, such as mg, or one quantity used as a unit, such as the 100 mL of mg/100 mL."""

    name: str
    scale: Fraction = field(compare=False)
    dimension: Dimension = field(default=frozenset(), compare=False)
    fraction_of: frozenset[str] = field(default=frozenset(), compare=False)
    is_angle: bool = field(default=False, compare=False)
    basis: Basis = field(default=frozenset(), compare=False)
    is_conventional: bool = field(default=False, compare=False)  # a scale of its own, such as NTU or pH
    is_logarithmic: bool = field(default=False, compare=False)

    @cached_property
    def decades(self) -> float:
        return log10(self.scale.numerator) - log10(self.scale.denominator)


def _collected(terms: Iterable[tuple[K, Power]]) -> dict[K, Power]:
    totals: dict[K, Power] = {}
    for key, power in terms:
        totals[key] = total = totals.get(key, 0) + power
        if not total:
            del totals[key]
    return totals


@dataclass(frozen=True)
class Unit:
    powers: tuple[tuple[Atom, Power], ...] = ()
    # The kinds of fraction that went into this unit; they outlive the cancelling of g against g.
    fraction_of: frozenset[str] = frozenset()
    typed: str = field(default="", compare=False)

    @classmethod
    def of(cls, atom: Atom) -> "Unit":
        return cls(((atom, 1),), atom.fraction_of)

    @cached_property
    def scale(self) -> Fraction:
        """The size of this unit in gram, metre, second and the other base units."""
        return prod((Fraction(atom.scale**power) for atom, power in self.powers), start=Fraction(1))

    @cached_property
    def dimension(self) -> Dimension:
        terms = ((base, exponent * power) for atom, power in self.powers for base, exponent in atom.dimension)
        return frozenset(_collected(terms).items())

    @cached_property
    def basis(self) -> Basis:
        terms = ((name, exponent * power) for atom, power in self.powers for name, exponent in atom.basis)
        return frozenset(_collected(terms).items())

    @property
    def bare(self) -> "Unit":
        """This unit without its basis, for finding sizes: that of mg/kg dw converts as mg/kg does."""
        if not self.basis:
            return self
        powers = tuple((replace(atom, basis=frozenset()), power) for atom, power in self.powers)
        return replace(self, powers=powers)

    @property
    def is_conventional(self) -> bool:
        """Whether this is a scale of its own, such as pH, NTU or log10 CFU/g."""
        return len(self.powers) == 1 and self.powers[0][1] == 1 and self.powers[0][0].is_conventional

    @property
    def is_logarithmic(self) -> bool:
        return self.is_conventional and self.powers[0][0].is_logarithmic

    def as_atom(self, name: str, basis: tuple[str, Power]) -> Atom:
        """This unit under one name, with a further basis."""
        bases = frozenset(_collected([*self.basis, basis]).items())
        if len(self.powers) == 1 and self.powers[0][1] == 1:
            return replace(self.powers[0][0], name=name, basis=bases)
        return Atom(name, self.scale, self.dimension, self.fraction_of, basis=bases)

    @property
    def is_celsius(self) -> bool:
        """°C alone is a point on the scale. Within a compound unit it is a step of one kelvin."""
        return len(self.powers) == 1 and (self.powers[0][0].name, self.powers[0][1]) == ("°C", 1)

    def times(self, factors: Iterable[tuple["Unit", int]]) -> "Unit":
        """A whole product at once. Each factor comes with 1, or with −1 to divide by it."""
        terms, fraction_of = list(self.powers), set(self.fraction_of)
        if not (factors := [(unit, sign) for unit, sign in factors if unit.powers or unit.fraction_of]):
            return self
        for unit, sign in factors:
            terms += [(atom, sign * power) for atom, power in unit.powers]
            fraction_of |= unit.fraction_of
        above = {atom.dimension for atom, power in terms if power > 0}
        below = {atom.dimension for atom, power in terms if power < 0}
        fraction_of.update(FRACTION_OF[dimension] for dimension in above & below if dimension in FRACTION_OF)
        return _checked(tuple(_collected(terms).items()), frozenset(fraction_of))

    def __mul__(self, other: "Unit") -> "Unit":
        return self.times([(other, 1)])

    def __truediv__(self, other: "Unit") -> "Unit":
        return self.times([(other, -1)])

    def __pow__(self, exponent: Power) -> "Unit":
        return _checked(tuple((atom, power * exponent) for atom, power in self.powers if exponent), self.fraction_of)

    def simplified(self) -> "Unit":
        """The unit that a person would give this product: mg·mL/L is mg, and mg·% is mg."""
        if not self.dimension and not self.basis:
            return Unit((), self.fraction_of)
        first: dict[tuple[Dimension, Basis], Atom] = {}
        kept = [(atom, power) for atom, power in self.powers if atom.dimension or atom.basis]
        totals = _collected((first.setdefault((atom.dimension, atom.basis), atom), power) for atom, power in kept)
        return Unit(tuple((atom, totals[atom]) for atom in first.values() if atom in totals), self.fraction_of)

    def __str__(self) -> str:
        if self.typed:
            return self.typed
        sides = Counter(power > 0 for _, power in self.powers)
        above = "·".join(_raised(atom, power) for atom, power in self.powers if power > 0)
        below = "·".join(_raised(atom, -power) for atom, power in self.powers if power < 0)
        if not below:
            return above
        return f"{above or 1}/({below})" if sides[False] > 1 else f"{above or 1}/{below}"

    def described(self) -> str:
        return f"in {quoted(self)}" if self.powers else "a plain number"


ONE = Unit()


def _checked(powers: tuple[tuple[Atom, Power], ...], fraction_of: frozenset[str]) -> Unit:
    if len(powers) > 2 * MAX_POWER or any(max(p, -p) > MAX_POWER or p.denominator > 100 for _, p in powers):
        raise UnitError(f"A unit cannot be this involved; powers go up to {MAX_POWER}.")
    if sum(abs(atom.decades * power) for atom, power in powers) > MAX_DECADES:
        raise UnitError("This unit is too large or too small to calculate with.")
    return Unit(powers, fraction_of)


def _raised(atom: Atom, power: Power) -> str:
    name = atom.name
    if power == 1:
        return name
    if atom.basis and " " in name:
        name = f"({name})"
    return name + (superscript(int(power)) if power.denominator == 1 else f"^({power})")


def is_angle(unit: Unit) -> bool:
    """Return whether a unit measures an angle: °, rad and mrad do, but °/s and °/° do not."""
    return not unit.dimension and _angle_power(unit) != 0


def _angle_power(unit: Unit) -> Power:
    return sum(power for atom, power in unit.powers if atom.is_angle)


def unlike_fractions(a: Unit, b: Unit) -> bool:
    """Whether one is, say, a mass fraction and the other a volume fraction."""
    return bool(not a.dimension and a.fraction_of and b.fraction_of and not a.fraction_of & b.fraction_of)


def conversion_factor(source: Unit, target: Unit) -> Fraction:
    """What a figure in `source` is multiplied by to be in `target`.

    °C and K count as steps of the same size; a caller that holds a temperature adds the offset itself.
    """
    names = {atom.name for atom, _ in source.powers + target.powers}
    if source.dimension != target.dimension:
        hint = " N is read as newton; write normality as eq/L." if "N" in names else ""
        raise _no_conversion(source, target, f"they are different kinds of quantity.{hint}")
    if source.basis != target.basis:
        raise _no_conversion(source, target, "they are not on the same basis.")
    if _angle_power(source) != _angle_power(target):
        _check_angle(source, target, counts_turns="rpm" in names)
    if unlike_fractions(source, target):
        kinds = [" or ".join(sorted(unit.fraction_of)) for unit in (source, target)]
        raise _no_conversion(source, target, f"one is a fraction by {kinds[0]} and the other by {kinds[1]}.")
    return source.scale / target.scale


def _check_angle(source: Unit, target: Unit, counts_turns: bool) -> None:
    """Refuse what only agrees because a radian is a pure number. A plain number is still taken for radians."""
    if counts_turns:
        raise _no_conversion(source, target, "one counts turns and the other measures an angle.")
    to_fraction = is_angle(source) and target.fraction_of and (target.typed or target.powers)
    from_fraction = is_angle(target) and source.fraction_of and source.typed
    if to_fraction or from_fraction:
        raise _no_conversion(source, target, "an angle is not a percentage or any other fraction.")


def _no_conversion(source: Unit, target: Unit, cause: str) -> UnitError:
    wanted = f"one {target.described()}" if target.powers else target.described()
    return UnitError(f"A figure that is {source.described()} cannot be converted to {wanted}: {cause}")
