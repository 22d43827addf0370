"""One measurand of a round, evaluated by ISO 13528."""
