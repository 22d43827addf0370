"""The pages for outside results, their signals, and the budget that follows from them."""
