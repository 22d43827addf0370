"""Every change to the register."""

from budgets.register.services.equipment import save_glassware_item, save_glassware_type, save_instrument, save_material
from budgets.register.services.evidence import save_certificate, save_verification, set_withdrawn
from budgets.register.services.methods import add_analytes, replace_analytes, save_analyte, save_method, set_analytes

__all__ = [
    "add_analytes",
    "replace_analytes",
    "save_analyte",
    "save_certificate",
    "save_glassware_item",
    "save_glassware_type",
    "save_instrument",
    "save_material",
    "save_method",
    "save_verification",
    "set_analytes",
    "set_withdrawn",
]
