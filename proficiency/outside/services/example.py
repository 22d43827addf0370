"""A worked example with made-up figures, under a method of its own."""

from pathlib import Path

from django.db import transaction

from budgets.editor.services import create_budget
from budgets.models import Budget, Kind
from budgets.register.models import Method
from budgets.register.services.methods import save_method
from labunc.accounts.models import Account
from labunc.accounts.roles import Right, require
from labunc.tables import read_grid, read_table
from proficiency.outside.models import OutsideResult
from proficiency.outside.services.results import record_results
from proficiency.outside.table import COLUMNS, results_of

CODE = "EXAMPLE-PT"
REASON = "Worked example, with made-up figures"
RESULTS = Path(__file__).parents[1] / "example.csv"
RECOVERIES = {
    "Azoxystrobin": [98, 86, 109, 93, 104, 81, 112, 95],
    "Boscalid": [91, 106, 84, 99, 115, 88, 102, 79],
    "Chlorpyrifos": [103, 82, 94, 118, 87, 109, 76, 97],
    "Imazalil": [78, 92, 71, 88, 99, 74, 95, 83],
    "Thiabendazole": [96, 108, 85, 101, 77, 93, 111, 89],
}


@transaction.atomic
def start_example(actor: Account) -> Method:
    """Return the example method. The first call creates it, with its QC recoveries and outside results."""
    require(actor, Right.DRAFT)
    existing = Method.with_code(CODE).first()
    if existing:
        return existing
    method = save_method(actor, Method(code=CODE, title="Pesticide residues in fruit (example)", unit="mg/kg"))
    analytes = [{"analyte": name, "recoveries_percent": values} for name, values in RECOVERIES.items()]
    document = {"u_spike_percent": 1, "analytes": analytes}
    recoveries = Budget(title="QC recoveries (example)", kind=Kind.RECOVERIES, method=method, document=document)
    create_budget(actor, recoveries, complete=True, reason=REASON)
    record_results(actor, example_results(method), REASON)
    return method


def example_results(method: Method) -> list[OutsideResult]:
    """Return the example's results for `method`, not yet saved."""
    grid = read_grid(RESULTS.read_bytes())
    reading = read_table(grid, COLUMNS).clean()
    return results_of(reading, {"method": method, "scheme": "Example PT"})
