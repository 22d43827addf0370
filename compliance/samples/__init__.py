"""A sample: the results that share a code, and what can be concluded from them together."""
