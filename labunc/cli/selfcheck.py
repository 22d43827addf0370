"""`labunc selfcheck`: the worked cases of every calculation, with no database."""

from argparse import Namespace
from pathlib import Path

import django
from django.conf import settings

from labunc.reports import Letterhead
from labunc.reports.pdf import render
from labunc.selfcheck.checks import validate_installation
from labunc.selfcheck.outcome import Validation
from labunc.selfcheck.report import validation_report, verdict


def run(options: Namespace) -> int:
    """Run the cases, print the outcome and write the PDF. Return 1 if any case differs."""
    if not settings.configured:  # enough for the report's wording, without touching the data folder
        settings.configure(TIME_ZONE=None)
        django.setup()
    validation = validate_installation()
    _print(validation)
    local = validation.at.astimezone()
    report = validation_report(validation, f"{local:%Y-%m-%d %H:%M %Z}", "labunc selfcheck, on the command line")
    path = options.pdf or Path(f"labunc-selfcheck-{local:%Y-%m-%d-%H%M%S}.pdf")
    path.write_bytes(render(report, Letterhead()))
    print(f"The record is in {path.resolve()}")
    return 1 if validation.failure_count else 0


def _print(validation: Validation) -> None:
    for calculation in validation.calculations:
        count = len(calculation.cases)
        agreeing = count - len(calculation.failures)
        print(f"{calculation.name:26}{agreeing:3} of {count:3} agree")
        for case in calculation.failures:
            print(f"  DIFFERS: {case.name} ({case.source})")
            for finding in case.findings:
                if not finding.agrees:
                    print(f"    {finding.quantity}: expected {finding.expected}, computed {finding.computed}")
    print(f"\n{verdict(validation.case_count, validation.failure_count)}.")
