"""labunc beside its peers, and under years of data. `make bench` runs it; docs/performance.md explains it."""
