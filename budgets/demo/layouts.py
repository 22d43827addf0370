"""A remembered layout: the export of a spectrometer that measures several elements at once."""

from labunc.accounts.models import Account
from labunc.calculations import CALCULATIONS
from labunc.layouts.services import layout_of, remember
from labunc.tables import Options, read_table
from labunc.tables.inputs import LAYOUTS

EXPORT = """Sample;Element;Conc.
QC 1;Cd;0.251
QC 1;Pb;4.92
QC 2;Cd;0.248
QC 2;Pb;5.07
"""


def remember_export(analyst: Account) -> None:
    """Remember the layout that reads the cadmium results from the export."""
    (series,) = LAYOUTS["describe"]
    options = Options(assignment={"value": [2]}, other_columns={"B": "only:Cd"})
    layout = layout_of(read_table(EXPORT, series.columns, options).clean(), series.columns)
    assert layout is not None
    remember(analyst, layout, "Spectrometer export, cadmium", CALCULATIONS["describe"].title)
