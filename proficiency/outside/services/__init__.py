"""Every change to outside results, their signals, and the budget drafted from them."""
