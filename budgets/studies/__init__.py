"""Validation studies, saved under a method."""
