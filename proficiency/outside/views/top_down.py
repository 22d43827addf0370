"""From the record to the top-down budget."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string

from budgets.models import Budget
from budgets.register.models import Method
from labunc.accounts.roles import Right, require
from labunc.calc.refusal import Refusal
from labunc.errors import Conflict
from labunc.records.names import name_key
from labunc.web.pages import Request, needs, posted
from proficiency.outside.forms import ChoicesForm
from proficiency.outside.models import Drafting
from proficiency.outside.services.drafts import draft_budget
from proficiency.outside.top_down_evidence import Loop
from proficiency.outside.views.record import analyte_choice


@needs(Right.READ)
def uncertainty(request: Request, pk: int) -> HttpResponse:
    """Anyone may try other choices. Only the button that drafts stores anything."""
    from proficiency.outside.plots import uncertainty_by_round

    if "draft" in request.POST:
        require(request.user, Right.DRAFT)
    method = get_object_or_404(Method, pk=pk)
    context = analyte_choice(request, method)
    loop = Loop(method, context["analyte"])
    form = ChoicesForm(posted(request), loop)
    if not form.errors:
        chosen = form.chosen if form.is_bound else {}
        try:
            found = context["estimate"] = loop.estimate(chosen)
            context["plot"] = uncertainty_by_round(found.trend)
            if "draft" in request.POST:
                budget = draft_budget(request.user, method, loop.analyte, chosen).budget
                messages.success(request, found.summary)
                return redirect(budget)
        except Refusal as refusal:
            context["obstacle"] = _place(refusal, form)
        except Conflict as error:
            context["obstacle"] = str(error)
    is_refused = form.is_bound and (form.errors or context.get("obstacle"))
    return render(
        request, "outside/top_down.html", context | {"loop": loop, "form": form}, status=400 if is_refused else 200
    )


def _place(refusal: Refusal, form: ChoicesForm) -> str:
    """Put each fault beside its field, and return the others."""
    others = []
    for path, message in refusal.faults:
        if form.is_bound and (name := path.partition(".")[0]) in form.fields:
            form.add_error(name, message)
        else:
            others.append(message)
    return " ".join(others)


def of_budget(request: HttpRequest, budget: Budget) -> str:
    """The panel that tells a reviewer where a budget's rows came from."""
    earlier = Drafting.objects.filter(budget__series=budget.series, budget__revision__lte=budget.revision)
    if not (budget.method and (drafting := earlier.first())):
        return ""
    context: dict[str, Any] = {"budget": budget, "drafting": drafting}
    results = budget.method.outside_results.filter(updated_at__gt=drafting.at)
    context["changed"] = results.filter(analyte_key=name_key(budget.analyte)) if budget.analyte else results
    return render_to_string("outside/budget_panel.html", context, request)
