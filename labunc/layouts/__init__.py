"""Remembered layouts: how a laboratory once said that a table is read, kept for the next with the same headers."""
