"""Specifications, decision rules, results and sequential assays."""
