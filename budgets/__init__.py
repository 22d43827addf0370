"""Methods, equipment, validation studies and uncertainty budgets."""
