"""One measurand of a stored round, by either scheme and with the check of its items, in one shape."""
