"""The mathematics of proficiency testing. Nothing here imports Django."""
