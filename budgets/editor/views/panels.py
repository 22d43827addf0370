"""What budgets add to the pages of methods, equipment, studies and other budgets."""

from django.db.models import Model, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.template.loader import render_to_string

from budgets.applying.uncertainty import MethodUncertainty
from budgets.editor.forms import LevelForm
from budgets.models import Budget
from budgets.references.dependencies import users_of
from budgets.references.out_of_date import out_of_date
from budgets.references.studies import KIND_OF_STUDY
from budgets.register.models import Method
from budgets.studies.models import Study
from labunc.accounts.roles import Right
from labunc.calc.refusal import Refusal
from labunc.errors import Conflict
from labunc.review.models import CURRENT, Status
from labunc.web.pages import Request, needs


def _listed(budgets: QuerySet[Budget]) -> dict[str, object]:
    current = budgets.filter(status__in=CURRENT).select_related("method").order_by("analyte", "title", "revision")
    found = list(current.defer("document", "snapshot", "audited_state"))
    approved = [budget for budget in found if budget.status == Status.APPROVED]
    return {"budgets": found, "approved": approved, "stale": [impact.budget for impact in out_of_date(approved)]}


def where_used(request: HttpRequest, record: Model) -> str:
    context = _listed(users_of(record))
    if isinstance(record, Budget) and not context["budgets"]:
        return ""
    if isinstance(record, Study) and record.calculation in KIND_OF_STUDY and not record.retired:
        context["study"] = record
    return render_to_string("budgets/panels/where_used.html", context, request)


def of_method(request: HttpRequest, method: Method) -> str:
    context = _listed(method.budgets.all()) | {"method": method, "form": LevelForm(initial={"unit": method.unit})}
    return render_to_string("budgets/panels/method.html", context, request)


@needs(Right.READ)
def uncertainty_at(request: Request, pk: int) -> HttpResponse:
    method, form = get_object_or_404(Method, pk=pk), LevelForm(request.GET)
    context: dict[str, object] = {"errors": [f"{field.label}: {field.errors[0]}" for field in form if field.errors]}
    if form.is_valid():
        try:
            context["found"] = MethodUncertainty(method).at(*form.asked)
        except Refusal as refusal:
            context["errors"] = [fault.message for fault in refusal.faults]
        except Conflict as error:
            context["errors"] = [str(error)]
    return render(request, "budgets/panels/uncertainty.html", context)
