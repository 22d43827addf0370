"""What the plots of studies are drawn with. Each study draws its own, in its module of `pages`."""
