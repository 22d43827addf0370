"""Registers the kind of job that runs a calculation."""

from labunc.jobs import calculations
from labunc.jobs.handlers import HANDLERS, Handler

HANDLERS[calculations.KIND] = Handler(calculations.calculate)
