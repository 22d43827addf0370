"""Running a calculation by its name, as the API does."""

from labunc.calculations import CALCULATIONS


def calculate(name, **given):
    return CALCULATIONS[name](given)


def warning_codes(answer):
    return [warning.code for warning in answer.warnings]
