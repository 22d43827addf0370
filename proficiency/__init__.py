"""Proficiency rounds and scores, and the laboratory's own record in outside schemes."""

import labunc  # noqa: F401  it makes the old names of moved modules importable
