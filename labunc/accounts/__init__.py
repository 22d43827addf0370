"""Accounts, their roles, and their API tokens."""
