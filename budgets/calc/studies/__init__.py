"""Validation studies: one module for each calculation, and the few parts that they share."""
