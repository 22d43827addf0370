"""Records are read once a version, and the very next post is judged by whatever has changed."""

from decimal import Decimal

import pytest

from budgets.editor.services import edit_budget
from budgets.editor.workflow import BUDGETS
from budgets.register.services.methods import add_analytes, save_method
from compliance.models import Result
from compliance.specifications.services import revise_specification
from labunc.records.services import set_retired
from tests.support.budgets import approved
from tests.support.problems import faults


@pytest.fixture(autouse=True)
def specification(specify, budget, judged):
    """A first post has left every record in memory."""
    made = specify("ilac-g8-four-outcomes")
    first = judged(method="ICP")
    assert (first["U"], first["verdict"]) == (0.01, "pass")
    return made


def test_a_new_version_of_the_specification(account, specification, judged):
    limits = [{"analyte": "Lead", "unit": "mg/kg", "upper": "0.02"}]
    revise_specification(account("qa"), specification, {"limits": limits})
    answer = judged(method="ICP")
    assert (answer["verdict"], answer["specification_version"]) == ("fail", 2)


def test_a_revision_of_the_budget_counts_once_it_is_approved(account, budget, judged):
    draft = BUDGETS.revise(account("analyst"), budget)
    draft.document = {"U": 40}
    edit_budget(account("analyst"), draft)
    assert judged(method="ICP")["U"] == 0.01
    approved(account, draft)
    answer = judged(method="ICP")
    assert (answer["U"], answer["budget_revision"]) == (0.02, 2)


def test_a_retired_budget_gives_no_uncertainty(account, budget, post, row):
    BUDGETS.retire(account("qa"), budget, "In doubt")
    assert "no approved uncertainty" in faults(post(row(method="ICP")))["U"]


def test_the_limits_and_the_analytes_of_the_method(account, method, judged, post, row):
    method.loq = method.range_low = Decimal("0.06")
    save_method(account("qa"), method)
    assert judged(method="ICP")["reported"] == "<0.06 mg/kg (below the LOQ)"
    add_analytes(account("qa"), method, ["Tin"])
    assert "has no analyte" in faults(post(row(method="ICP")))["analyte"]


@pytest.mark.parametrize("field", ["method", "specification"])
def test_retiring_and_bringing_back(request, account, post, row, field):
    record = request.getfixturevalue(field)
    set_retired(account("qa"), record, True)
    assert "is retired" in faults(post(row(method="ICP")))[field]
    set_retired(account("qa"), record, False)
    assert post(row(method="ICP")).status_code == 201


def test_a_batch_keeps_the_budgets_of_its_methods_apart(method, approve, post, row):
    other = type(method).objects.create(code="AAS", title="Lead", unit="mg/kg")
    approve(other, {"U": 30})
    answer = post([row(reference=code, method=code) for code in ("aas", "ICP")]).json()
    assert [result["U"] for result in answer["results"]] == [0.015, 0.01]


@pytest.mark.parametrize("count", [1, 12])
def test_the_answer_to_a_post_is_what_is_read_back(api, post, row, count):
    rows = [row(reference=f"µ\t{n}\\", value=n / 50, method="ICP") for n in range(count)]
    for answer in post(rows).json()["results"]:
        assert api("lims").get(f"/api/v1/results/{answer['id']}/").json() == answer


def test_scripts_can_still_make_a_result_by_its_released_methods(budget):
    result = Result.unsaved(reference="R9", U=None)
    result.relate(budget=budget, limit=None)
    assert (result.reference, result.budget_id, result.limit) == ("R9", budget.pk, None)
    with pytest.raises(TypeError, match="refrence"):
        Result.unsaved(refrence="R9")
