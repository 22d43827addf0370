"""The laboratory's methods and equipment."""
