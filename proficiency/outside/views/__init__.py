"""The pages of the record, its signals, and the budget that follows from it."""
