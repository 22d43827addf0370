"""How the installation is doing, for its administrator: as a page, in the API, and at the command line."""
