"""Specifications, decision rules, results and sequential assays."""

import labunc  # noqa: F401  it makes the old names of moved modules importable
