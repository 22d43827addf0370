"""Methods, equipment, validation studies and uncertainty budgets."""

import labunc  # noqa: F401  it makes the old names of moved modules importable
