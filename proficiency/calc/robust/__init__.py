"""Robust estimators of a centre and a standard deviation (ISO 13528 annex C)."""
