"""Every calculation of every app, for the command and the URLs. Importing this registers them, with their tables."""

import pkgutil
from importlib import import_module

from labunc.calc.cases import Case, load_cases
from labunc.calc.registry import CALCULATIONS
from labunc.tables.inputs import LAYOUTS

__all__ = ["CALCULATIONS", "LAYOUTS", "all_cases"]

PACKAGES = ("budgets.calc", "compliance.calc", "proficiency.calc")
PAGE_PACKAGES = ("budgets.studies.pages", "compliance.specifications.pages", "proficiency.rounds.pages")

for _package in PACKAGES:
    for _module in pkgutil.walk_packages(import_module(_package).__path__, f"{_package}."):
        import_module(_module.name)

for _package in PAGE_PACKAGES:
    import_module(_package)


def all_cases() -> list[Case]:
    """Return the worked cases of every app."""
    cases = []
    for package in PACKAGES:
        cases += load_cases(package)
    return cases
