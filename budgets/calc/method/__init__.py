"""A method's uncertainty from figures that are not a model: each kind comes down to a `Curve`."""
