"""How a budget is shown, on its page and in its reports alike."""
