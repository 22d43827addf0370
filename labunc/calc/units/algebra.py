"""Products of units, with exact scales."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from math import log10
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
        """The logarithm of the scale: −3 for mg. It is taken in two parts, since the scale may not fit a float."""
        return log10(self.scale.numerator) - log10(self.scale.denominator)


def _collected(terms: Iterable[tuple[K, Power]]) -> dict[K, Power]:
    """Add up the powers of each key, and drop the keys whose powers cancel."""
    totals: dict[K, Power] = {}
    for key, power in terms:
        total = totals.get(key, 0) + power
        totals[key] = total
        if not total:
            del totals[key]
    return totals


@dataclass(frozen=True)
class Unit:
    """A product of named units, each to a power: mg/L is mg to the power 1 and L to the power −1."""

    powers: tuple[tuple[Atom, Power], ...] = ()
    # The kinds of fraction that went into this unit; they outlive the cancelling of g against g.
    fraction_of: frozenset[str] = frozenset()
    typed: str = field(default="", compare=False)  # empty for a unit that was calculated

    @classmethod
    def of(cls, atom: Atom) -> "Unit":
        """Return the unit that is one named unit alone."""
        return cls(((atom, 1),), atom.fraction_of)

    @cached_property
    def scale(self) -> Fraction:
        """The size of this unit in gram, metre, second and the other base units."""
        scale = Fraction(1)
        for atom, power in self.powers:
            scale *= Fraction(atom.scale**power)
        return scale

    @cached_property
    def dimension(self) -> Dimension:
        """The base units and their powers: gram¹ and meter⁻³ for mg/L. It is empty for a pure number."""
        terms = []
        for atom, power in self.powers:
            terms += [(base, exponent * power) for base, exponent in atom.dimension]
        return frozenset(_collected(terms).items())

    @cached_property
    def basis(self) -> Basis:
        """The bases and their powers: N¹ and dw⁻¹ for mg N/kg dw. It is empty for most units."""
        terms = []
        for atom, power in self.powers:
            terms += [(name, exponent * power) for name, exponent in atom.basis]
        return frozenset(_collected(terms).items())

    @property
    def bare(self) -> "Unit":
        """This unit without its basis, for finding sizes: that of mg/kg dw converts as mg/kg does."""
        if not self.basis:
            return self
        powers = tuple((replace(atom, basis=frozenset()), power) for atom, power in self.powers)
        return replace(self, powers=powers)

    @property
    def _only_atom(self) -> Atom | None:
        """The named unit that this is; None for a product, a power or a plain number."""
        if len(self.powers) != 1:
            return None
        atom, power = self.powers[0]
        return atom if power == 1 else None

    @property
    def is_conventional(self) -> bool:
        """Whether this is a scale of its own, such as pH, NTU or log10 CFU/g."""
        atom = self._only_atom
        return atom is not None and atom.is_conventional

    @property
    def is_logarithmic(self) -> bool:
        """Whether this is a scale of logarithms, such as pH, dB or log10 CFU/g."""
        atom = self._only_atom
        return atom is not None and atom.is_conventional and atom.is_logarithmic

    def as_atom(self, name: str, basis: tuple[str, Power]) -> Atom:
        """Return this unit under one name, with a further basis."""
        bases = frozenset(_collected([*self.basis, basis]).items())
        atom = self._only_atom
        if atom is not None:
            return replace(atom, name=name, basis=bases)
        return Atom(name, self.scale, self.dimension, self.fraction_of, basis=bases)

    @property
    def is_celsius(self) -> bool:
        """Whether this is °C alone, a point on the scale. Within a compound unit, °C is a step of one kelvin."""
        atom = self._only_atom
        return atom is not None and atom.name == "°C"

    def times(self, factors: Iterable[tuple["Unit", int]]) -> "Unit":
        """Multiply by several units at once. Each comes with 1, or with −1 to divide by it."""
        factors = [(unit, sign) for unit, sign in factors if unit.powers or unit.fraction_of]
        if not factors:
            return self
        terms = list(self.powers)
        fraction_of = set(self.fraction_of)
        for unit, sign in factors:
            terms += [(atom, sign * power) for atom, power in unit.powers]
            fraction_of |= unit.fraction_of
        # A mass over a mass makes a mass fraction, and likewise for volume and amount.
        above = {atom.dimension for atom, power in terms if power > 0}
        below = {atom.dimension for atom, power in terms if power < 0}
        for dimension in above & below:
            if dimension in FRACTION_OF:
                fraction_of.add(FRACTION_OF[dimension])
        return _checked(tuple(_collected(terms).items()), frozenset(fraction_of))

    def __mul__(self, other: "Unit") -> "Unit":
        return self.times([(other, 1)])

    def __truediv__(self, other: "Unit") -> "Unit":
        return self.times([(other, -1)])

    def __pow__(self, exponent: Power) -> "Unit":
        if not exponent:
            return Unit((), self.fraction_of)
        powers = tuple((atom, power * exponent) for atom, power in self.powers)
        return _checked(powers, self.fraction_of)

    def simplified(self) -> "Unit":
        """Return the unit that a person would give this product: mg·mL/L is mg, and mg·% is mg."""
        if not self.dimension and not self.basis:
            return Unit((), self.fraction_of)
        # Pure numbers are dropped, and the first unit of each kind stands for all of that kind.
        first_of_kind: dict[tuple[Dimension, Basis], Atom] = {}
        terms = []
        for atom, power in self.powers:
            if atom.dimension or atom.basis:
                first = first_of_kind.setdefault((atom.dimension, atom.basis), atom)
                terms.append((first, power))
        totals = _collected(terms)
        powers = tuple((atom, totals[atom]) for atom in first_of_kind.values() if atom in totals)
        return Unit(powers, self.fraction_of)

    def __str__(self) -> str:
        if self.typed:
            return self.typed
        above = [_raised(atom, power) for atom, power in self.powers if power > 0]
        below = [_raised(atom, -power) for atom, power in self.powers if power < 0]
        numerator = "·".join(above)
        if not below:
            return numerator
        if not above:
            numerator = "1"
        if len(below) == 1:
            return f"{numerator}/{below[0]}"
        return f"{numerator}/({'·'.join(below)})"

    def described(self) -> str:
        """Return the words that follow "is" in a message: "in “mg/L”", or "a plain number"."""
        if not self.powers:
            return "a plain number"
        return f"in {quoted(self)}"


ONE = Unit()


def _is_extreme(power: Power) -> bool:
    return not -MAX_POWER <= power <= MAX_POWER or power.denominator > 100


def _checked(powers: tuple[tuple[Atom, Power], ...], fraction_of: frozenset[str]) -> Unit:
    """Return the unit with these powers, unless it is beyond what can be calculated with."""
    if len(powers) > 2 * MAX_POWER or any(_is_extreme(power) for _, power in powers):
        raise UnitError(f"A unit cannot be this involved; powers go up to {MAX_POWER}.")
    if sum(abs(atom.decades * power) for atom, power in powers) > MAX_DECADES:
        raise UnitError("This unit is too large or too small to calculate with.")
    return Unit(powers, fraction_of)


def _raised(atom: Atom, power: Power) -> str:
    """Write a named unit with its power: m², or Hz^(1/2)."""
    name = atom.name
    if power == 1:
        return name
    if atom.basis and " " in name:
        name = f"({name})"
    if power.denominator == 1:
        return name + superscript(int(power))
    return f"{name}^({power})"


def is_angle(unit: Unit) -> bool:
    """Return whether a unit measures an angle: °, rad and mrad do, but °/s and °/° do not."""
    return not unit.dimension and _angle_power(unit) != 0


def _angle_power(unit: Unit) -> Power:
    return sum(power for atom, power in unit.powers if atom.is_angle)


def unlike_fractions(a: Unit, b: Unit) -> bool:
    """Return whether one unit is, say, a mass fraction and the other a volume fraction."""
    if a.dimension or not a.fraction_of or not b.fraction_of:
        return False
    return a.fraction_of.isdisjoint(b.fraction_of)


def conversion_factor(source: Unit, target: Unit) -> Fraction:
    """Return what a figure in `source` is multiplied by to be in `target`, or raise `UnitError`.

    From mg/kg to % it is 1/10000. °C and K count as steps of the same size; a caller that holds a temperature
    adds the offset itself.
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
        source_kinds = " or ".join(sorted(source.fraction_of))
        target_kinds = " or ".join(sorted(target.fraction_of))
        raise _no_conversion(source, target, f"one is a fraction by {source_kinds} and the other by {target_kinds}.")
    return source.scale / target.scale


def _check_angle(source: Unit, target: Unit, counts_turns: bool) -> None:
    """Refuse what only agrees because a radian is a pure number. A plain number is still taken for radians."""
    if counts_turns:
        raise _no_conversion(source, target, "one counts turns and the other measures an angle.")
    to_fraction = is_angle(source) and bool(target.fraction_of) and bool(target.typed or target.powers)
    from_fraction = is_angle(target) and bool(source.fraction_of) and bool(source.typed)
    if to_fraction or from_fraction:
        raise _no_conversion(source, target, "an angle is not a percentage or any other fraction.")


def _no_conversion(source: Unit, target: Unit, cause: str) -> UnitError:
    wanted = target.described()
    if target.powers:
        wanted = f"one {wanted}"
    return UnitError(f"A figure that is {source.described()} cannot be converted to {wanted}: {cause}")
