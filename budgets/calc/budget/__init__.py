"""The uncertainty budget of a measurement model, by the law of propagation (JCGM 100)."""
