"""The one table reader behind every upload and paste, and the CSV writer behind every export."""

from labunc.tables.bounds import threshold_of
from labunc.tables.columns import Censored, Column, Source
from labunc.tables.findings import Reading, Row, Skipped, TableFault
from labunc.tables.grid import Grid
from labunc.tables.options import SEPARATORS, Choice, Options, Question
from labunc.tables.reader import read_table
from labunc.tables.sources import read_grid
from labunc.tables.sources.encodings import ENCODINGS
from labunc.tables.writing import csv_line, template, write_csv

__all__ = [
    "ENCODINGS",
    "SEPARATORS",
    "Censored",
    "Choice",
    "Column",
    "Grid",
    "Options",
    "Question",
    "Reading",
    "Row",
    "Skipped",
    "Source",
    "TableFault",
    "csv_line",
    "read_grid",
    "read_table",
    "template",
    "threshold_of",
    "write_csv",
]
