"""The mathematics of budgets and validation studies. Nothing here imports Django."""
