"""The laboratory's own results in external proficiency tests, and the top-down budget that follows from them."""
