"""The plots of a round. `catalogue` lists them; the other modules load matplotlib, which is slow to start."""
