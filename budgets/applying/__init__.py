"""What is U at this result? Applying a method's approved budgets to its results."""
