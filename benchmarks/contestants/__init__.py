"""The work that is timed, each in a process of its own. Only `product` may import labunc: the peers lack it."""
