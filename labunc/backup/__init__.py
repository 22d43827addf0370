"""Backups, restoring them into either database, and upgrades that can be undone."""
