"""The mathematics of conformity decisions. Nothing here imports Django."""
