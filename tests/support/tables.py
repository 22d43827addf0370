"""Reading a table as a calculation does. In these tests a table's rows are parted by " / "."""

import labunc.calculations  # noqa: F401  (lists the layouts)
from labunc.tables import Options, read_table
from labunc.tables.inputs import LAYOUTS, Filled, plain_layout


def source_of(table):
    return table.replace(" / ", "\n") if isinstance(table, str) else table


def read_for(name, table, layout=None, **options):
    """Return the reading and the input that it fills, or two Nones where the arrangement must be asked."""

    def read(one):
        return read_table(source_of(table), one.columns, Options(**options))

    chosen = plain_layout([one for one in LAYOUTS[name] if layout in (None, one.name)], read)
    if chosen is None:
        return None, None
    reading = read(chosen)
    return reading, Filled(chosen, reading, {}).data


def filled(name, table, **options):
    """The input that a table gives. Fails on any question or fault."""
    reading, data = read_for(name, table, **options)
    reading.clean()
    return data


def question(name, table, **options):
    """The one question that a table raises."""
    reading, _ = read_for(name, table, **options)
    (asked,) = reading.questions
    return asked
