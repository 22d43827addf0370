"""Limits for each analyte and a decision rule, written by QA and kept in versions."""
