"""Running every worked case. This needs no database."""

import platform
from datetime import UTC, datetime
from importlib.metadata import version

from labunc import __version__
from labunc.calc.cases import Case, Comparison, run_case
from labunc.calc.registry import Progress, unwatched
from labunc.calculations import CALCULATIONS, all_cases
from labunc.selfcheck.outcome import CheckedCalculation, CheckedCase, Finding, Validation
from labunc.selfcheck.wording import NAMING_FIELDS, figure, label


def validate_installation(progress: Progress = unwatched) -> Validation:
    """Run every worked case, and return what each gave. A calculation that has no case counts as a failure."""
    cases = all_cases()
    cases_by_calculation: dict[str, list[Case]] = {}
    for case in cases:
        cases_by_calculation.setdefault(case.calculation, []).append(case)
    for name in CALCULATIONS:
        cases_by_calculation.setdefault(name, [])

    calculations = []
    done = 0
    for name, own_cases in cases_by_calculation.items():
        checked = []
        for case in own_cases:
            progress(done / len(cases))
            checked.append(_check(case))
            done += 1
        if not checked:
            checked.append(_untested())
        title = CALCULATIONS[name].title if name in CALCULATIONS else name
        calculations.append(CheckedCalculation(name=name, title=title, cases=checked))
    return Validation(at=datetime.now(UTC), environment=_environment(), calculations=calculations)


def _check(case: Case) -> CheckedCase:
    try:
        findings = [_finding(case, comparison) for comparison in run_case(case) if not _only_names(comparison)]
    except Exception as error:  # whatever is broken, the other cases still run and the report says which
        stopped = figure(f"stopped by {type(error).__name__}: {error}")
        findings = [Finding(quantity="Outcome", expected="no error", computed=stopped, agrees=False)]
    source = "Constructed for this check" if case.source == "constructed" else case.source
    return CheckedCase(name=case.id, source=source, note=case.note, tolerance=case.tolerance, findings=findings)


def _only_names(comparison: Comparison) -> bool:
    """Return whether this only confirms a row's symbol, which the labels of its figures already show."""
    parent, _, field = comparison.path.rpartition(".")
    return comparison.agrees and bool(parent) and field in NAMING_FIELDS


def _finding(case: Case, comparison: Comparison) -> Finding:
    expected = comparison.expected
    computed = comparison.computed
    if comparison.path.endswith("dof"):  # JSON has no infinity, so infinite degrees of freedom are None
        if expected is None:
            expected = "infinite"
        if computed is None:
            computed = "infinite"
    return Finding(
        quantity=label(CALCULATIONS[case.calculation].answer, case.expect, comparison.path),
        published=case.printed.get(comparison.path, ""),
        expected=figure(expected),
        computed=figure(computed, like=expected),
        agrees=comparison.agrees,
    )


def _untested() -> CheckedCase:
    missing = Finding(quantity="Worked cases", expected="at least one", computed="none", agrees=False)
    return CheckedCase(name="No worked case", source="", findings=[missing])


def _environment() -> list[tuple[str, str]]:
    return [
        ("labunc", __version__),
        ("Python", f"{platform.python_version()} ({platform.python_implementation()})"),
        *((name, version(name)) for name in ("NumPy", "SciPy", "Pint", "periodictable")),
        ("Platform", platform.platform()),
        ("Computer", platform.node()),
    ]
