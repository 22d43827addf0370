"""How a draft refers to the register. Each reference expands into components, with their sources."""

from budgets.register.references.glassware import CatalogueUse, ItemUse
from budgets.register.references.instruments import BalanceUse, InstrumentUse
from budgets.register.references.materials import MaterialUse, material_value

__all__ = ["RegisterUse", "material_value"]

RegisterUse = BalanceUse | CatalogueUse | ItemUse | InstrumentUse | MaterialUse
