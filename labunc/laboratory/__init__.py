"""The laboratory's name, logo and preferences."""
