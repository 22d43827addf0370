"""Every change to the record, its signals, and the budget drafted from it."""
