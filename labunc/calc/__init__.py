"""Mathematics that every app shares. Nothing here imports Django."""
