"""The proficiency calculations that store nothing. Each module here declares one, as `PAGE`."""

from labunc.declarations import CalculationPage, discover_pages

PAGES = discover_pages(__name__, CalculationPage)
