"""A draft refers to equipment, studies and other budgets. Resolving writes their figures out.

`base`, `draft`, `studies`, `kinds` and `resolver` deal in documents, and lie beneath `budgets.models`.
`parents`, `evaluation`, `dependencies` and `out_of_date` deal in stored budgets, and lie above it.
"""
