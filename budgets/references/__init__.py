"""A draft refers to equipment, studies and other budgets. Resolving writes their figures out."""
