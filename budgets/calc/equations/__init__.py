"""Equations: parsed to a tree by a small grammar, and never executed as Python."""
