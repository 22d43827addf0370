"""Proficiency rounds and scores, and the laboratory's own record in outside schemes."""
