"""What every API route has in common: rights, errors, pages of results, calculations."""
