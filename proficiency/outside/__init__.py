"""The laboratory's own record in outside schemes, and the top-down budget that follows from it."""
