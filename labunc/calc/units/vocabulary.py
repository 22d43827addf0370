"""The units that may be typed.

pint supplies their sizes and dimensions, but never sees what was typed: it would read `ppt` as a picopint
and `pH` as a picohenry. Only prefixes that a laboratory uses are allowed, so `Mg/L` or `ML` is an error
and not a factor of 10⁹.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from importlib.resources import files
from typing import Any

from labunc.calc.refusal import quoted
from labunc.calc.units.algebra import FRACTION_OF, ONE, Atom, Power, Unit, UnitError

# prefix: its power of ten
_PREFIXES = {
    "f": -15, "p": -12, "n": -9, "µ": -6, "m": -3,
    "c": -2, "d": -1, "h": 2, "k": 3, "M": 6, "G": 9,
}  # fmt: skip

# symbol: (pint's name, the prefixes it takes)
_PHYSICAL = {
    "g": ("gram", "fpnµmk"), "t": ("tonne", ""), "lb": ("pound", ""), "Da": ("dalton", "k"),
    "m": ("meter", "pnµmcdk"), "Å": ("angstrom", ""), "in": ("inch", ""), "ft": ("foot", ""),
    "L": ("liter", "fpnµmcdh"), "ha": ("hectare", ""),
    "mol": ("mole", "fpnµmck"), "M": ("molar", "fpnµm"), "kat": ("katal", "pnµm"),
    "s": ("second", "fpnµm"), "min": ("minute", ""), "h": ("hour", ""), "d": ("day", ""),
    "Hz": ("hertz", "mkMG"), "K": ("kelvin", "m"), "°C": ("kelvin", ""),
    "rad": ("radian", "µm"), "°": ("degree", ""),
    "N": ("newton", "µmkM"), "Pa": ("pascal", "µmhkMG"), "bar": ("bar", "m"), "atm": ("atmosphere", ""),
    "psi": ("psi", ""), "mmHg": ("mmHg", ""), "Torr": ("torr", "m"),
    "J": ("joule", "µmkMG"), "cal": ("calorie", "k"), "eV": ("electron_volt", "mkM"),
    "W": ("watt", "nµmkM"), "Wh": ("watt_hour", "mkM"),
    "A": ("ampere", "pnµmk"), "V": ("volt", "nµmk"), "Ω": ("ohm", "µmkMG"), "S": ("siemens", "nµmd"),
    "C": ("coulomb", "pnµm"), "F": ("farad", "pnµm"), "H": ("henry", "nµm"), "T": ("tesla", "nµm"),
    "P": ("poise", "c"), "St": ("stokes", "c"), "cd": ("candela", ""), "lx": ("lux", ""),
    "Bq": ("becquerel", "mkMG"), "Gy": ("gray", "µmk"), "Sv": ("sievert", "nµm"),
    "Ci": ("curie", "pnµm"), "year": ("year", ""),
}  # fmt: skip

# Each unit of count is a dimension of its own: IU converts to mIU and to nothing else.
_COUNTED = {
    "IU": "µmkM", "U": "µmk", "EU": "", "AU": "µm", "eq": "µmc", "Osm": "m", "CFU": "", "PFU": "", "MPN": "",
    "RLU": "", "RFU": "", "count": "", "cell": "", "copy": "", "particle": "", "fibre": "", "spore": "",
    "tablet": "", "capsule": "", "dose": "", "vial": "", "ampoule": "", "sachet": "", "actuation": "", "unit": "",
    "swab": "", "plate": "",
}  # fmt: skip

# So is each scale that is fixed by convention. It can also label a plain number.
_LOGARITHMIC = ("pH", "dB")
_CONVENTIONAL = (
    *_LOGARITHMIC, "NTU", "FNU", "FTU", "FAU", "JTU", "°Bx", "EBC", "SRM", "IBU", "Hazen", "PCU", "ICUMSA", "aw",
    "McFarland",
)  # fmt: skip

LABEL_CLAIM = "label claim"
# symbol: (the unit whose size it has, its basis, the power of that)
_ON_A_BASIS: dict[str, tuple[str, str, Power]] = {
    "Nm": ("m", "normal conditions", Fraction(1, 3)),  # as in Nm³, a cubic metre of gas at normal conditions
    "KOH": ("", "KOH", 1),
    "TEQ": ("", "TEQ", 1),
    "LC": ("", LABEL_CLAIM, -1),
}

# symbol: (factor, the unit above the stroke, the one below)
_QUOTIENTS = {
    "% m/v": (10, "g", "L"), "% v/m": (10, "mL", "kg"),
    "rpm": (1, "", "min"), "dpm": (1, "", "min"), "cpm": (1, "count", "min"),
}  # fmt: skip

_ANY = frozenset(FRACTION_OF.values())
# symbol: (power of ten, what it can be a fraction of)
_FRACTIONS = {
    "%": (-2, _ANY), "‰": (-3, _ANY),
    "ppm": (-6, _ANY), "ppb": (-9, _ANY),
    "% m/m": (-2, {"mass"}), "% v/v": (-2, {"volume"}), "mol%": (-2, {"amount"}),
    "ppmv": (-6, {"volume", "amount"}), "ppbv": (-9, {"volume", "amount"}),
    "ppmw": (-6, {"mass"}), "ppbw": (-9, {"mass"}),
}  # fmt: skip

_SPELLINGS = {
    "l": "L", "ohm": "Ω", "Ohm": "Ω", "sec": "s", "hr": "h", "day": "d", "deg": "°", "degC": "°C",
    "torr": "Torr", "newton": "N", "cc": "mL", "mcg": "µg", "mcl": "µL", "mcL": "µL", "Eq": "eq",
    "osm": "Osm", "UI": "IU", "cfu": "CFU", "UFC": "CFU", "ufc": "CFU", "Abs": "AU", "counts": "count",
    "cells": "cell", "copies": "copy", "particles": "particle", "fibres": "fibre", "tablets": "tablet",
    "capsules": "capsule", "units": "unit", "percent": "%", "Kg": "kg", "°Brix": "°Bx",
    "mho": "S", "lux": "lx", "molc": "eq", "mval": "meq", "osmol": "Osm", "Osmol": "Osm", "KBE": "CFU", "КОЕ": "CFU",
    "mhos": "S", "yr": "year", "spores": "spore",
    "г": "g", "кг": "kg", "мг": "mg", "мкг": "µg", "нг": "ng", "л": "L", "мл": "mL", "мкл": "µL",
    "м": "m", "дм": "dm", "см": "cm", "мм": "mm", "моль": "mol", "ммоль": "mmol", "мкмоль": "µmol",
}  # fmt: skip

_ADVICE = {
    "ppt": "It can mean parts per thousand or per trillion; write g/kg or ng/kg.",
    "°F": "Enter the temperature in °C or K.",
}


@cache
def _pint() -> Any:
    import pint  # a third of a second, which work without units is spared

    # Loaded afterwards, pint's own definitions are worked out when asked for, and not all thousand at once.
    registry: Any = pint.UnitRegistry(None, non_int_type=Fraction)
    registry.load_definitions(files("pint") / "default_en.txt")
    return registry


@cache
def _physical(name: str) -> Atom:
    """Return the unit that pint knows by this name, with its size in base units."""
    scale, root = _pint().get_root_units(name)
    # Angles and decays are pure numbers.
    bases = {base: int(power) for base, power in (1 * root).unit_items()}
    dimension = frozenset((base, power) for base, power in bases.items() if base not in ("radian", "count"))
    return Atom(name, Fraction(scale), dimension)


def every_spelling() -> Iterator[str]:
    """Yield each name that `atom` knows, but for those with u in place of µ."""
    prefixes_of = {symbol: prefixes for symbol, (_, prefixes) in _PHYSICAL.items()} | _COUNTED
    for name in (*prefixes_of, *_CONVENTIONAL, *_ON_A_BASIS, *_QUOTIENTS, *_FRACTIONS, *_SPELLINGS):
        yield name
        for prefix in prefixes_of.get(_SPELLINGS.get(name, name), ""):
            yield prefix + name


@cache
def _names() -> frozenset[str]:
    names = set(every_spelling())
    return frozenset(names | {"u" + name[1:] for name in names if name.startswith("µ")})


def is_unit_name(name: str) -> bool:
    """Return whether this is one known unit, with any prefix, in its proper letter case."""
    return name in _names()


@cache  # only known names are kept, and they are few
def atom(name: str) -> Atom:
    """Return the unit with this name, such as "mg" or "ppm", or raise `UnitError` with advice."""
    symbol = _SPELLINGS.get(name, name)
    if symbol in _FRACTIONS:
        power, kinds = _FRACTIONS[symbol]
        return Atom(symbol, Fraction(10) ** power, fraction_of=frozenset(kinds))
    if symbol in _QUOTIENTS:
        factor, above, below = _QUOTIENTS[symbol]
        quotient = _unit(above) / _unit(below)
        return Atom(symbol, factor * quotient.scale, quotient.dimension)
    if symbol in _ON_A_BASIS:
        size_of, basis, basis_power = _ON_A_BASIS[symbol]
        return _unit(size_of).as_atom(symbol, (basis, basis_power))
    if symbol in _CONVENTIONAL:
        dimension = frozenset({(symbol, 1)})
        return Atom(symbol, Fraction(1), dimension, is_conventional=True, is_logarithmic=symbol in _LOGARITHMIC)
    # The whole name is tried first, so that "min" is a minute, whatever m and "in" mean apart.
    first_letter = symbol[0].replace("u", "µ")
    after_first_letter = _SPELLINGS.get(symbol[1:], symbol[1:])
    for prefix, rest in (("", symbol), (first_letter, after_first_letter)):
        size = Fraction(10) ** _PREFIXES.get(prefix, 0)
        if rest in _PHYSICAL:
            pint_name, prefixes = _PHYSICAL[rest]
            if prefix in prefixes:
                base = _physical(pint_name)
                return Atom(prefix + rest, size * base.scale, base.dimension, is_angle=rest in ("rad", "°"))
        if rest in _COUNTED and prefix in _COUNTED[rest]:
            return Atom(prefix + rest, size, frozenset({(rest, 1)}))
    advice = _ADVICE.get(name, "Check its spelling and letter case, as in mg/L, µmol/g or %.")
    raise UnitError(f"{quoted(name)} is not a known unit. {advice}")


def _unit(name: str) -> Unit:
    return Unit.of(atom(name)) if name else ONE
