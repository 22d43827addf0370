"""The worked example: impurity B of lincomycin (State Pharmacopoeia of Ukraine 5.3.N.1, 8.9.2)."""

from django.db import transaction

from labunc.accounts.models import Account
from labunc.calc.cases import load_cases
from labunc.records.services import save_record
from proficiency.models import Round, Scheme
from proficiency.rounds.entries import Entry
from proficiency.rounds.services.evaluation import start_evaluation
from proficiency.rounds.services.results import record_results
from proficiency.rounds.services.rounds import save_round

SCHEME = "Worked examples"
NOTES = (
    "From the State Pharmacopoeia of Ukraine 5.3.N.1, 8.9.2. The impurity may be 5.0 % at most, which allows a bias "
    "of 0.80 % in a limit test and 0.25 % in a quantitative one."
)


@transaction.atomic
def start_example(actor: Account) -> Round:
    """Make the example as a draft round, and start its evaluation."""
    cases = {case.id: case for case in load_cases("proficiency.calc")}
    given = cases["lincomycin-impurity"].input
    scheme = Scheme.objects.filter(name=SCHEME).first() or save_record(actor, Scheme(name=SCHEME))
    scoring = {"method": "max-bias", "assigned": given["assigned"], "max_bias": given["max_bias"]}
    round = save_round(actor, Round(scheme=scheme, title="Lincomycin by HPLC", notes=NOTES, scoring=scoring))
    entries = [
        Entry(row, result["lab"], "Impurity B", unit="%", values=(f"{result['value']:.2f}",))
        for row, result in enumerate(given["results"])
    ]
    record_results(actor, round, entries)
    start_evaluation(actor, round)
    return round
