"""Measurement uncertainty for testing laboratories."""

from labunc import moved

__version__ = "0.1.0"

moved.install()
