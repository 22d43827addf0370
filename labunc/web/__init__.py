"""What every page has in common: navigation, lists, forms and figures."""
