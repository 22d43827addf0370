"""Review and approval, the same for budgets and proficiency rounds."""
