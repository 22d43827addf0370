"""Budgets as records: drafting, editing and reviewing them, in the browser and in the API."""
