"""The page that estimates a top-down uncertainty from outside results, and drafts its budget."""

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
from proficiency.outside.top_down_evidence import TopDownEvidence
from proficiency.outside.views.record import analyte_choice


@needs(Right.READ)
def uncertainty(request: Request, pk: int) -> HttpResponse:
    """Show the top-down estimate. Anyone may try other choices; only the button that drafts stores anything."""
    from proficiency.outside.plots import uncertainty_by_round  # matplotlib is slow to import

    wants_draft = "draft" in request.POST
    if wants_draft:
        require(request.user, Right.DRAFT)
    method = get_object_or_404(Method, pk=pk)
    choice = analyte_choice(request, method)
    evidence = TopDownEvidence(method, choice.analyte)
    form = ChoicesForm(posted(request), evidence)
    context = {**choice._asdict(), "evidence": evidence, "form": form}

    if not form.errors:
        chosen = form.chosen if form.is_bound else {}
        try:
            estimate = evidence.estimate(chosen)
            context["estimate"] = estimate
            context["plot"] = uncertainty_by_round(estimate.trend)
            if wants_draft:
                drafted = draft_budget(request.user, method, evidence.analyte, chosen)
                messages.success(request, estimate.summary)
                return redirect(drafted.budget)
        except Refusal as refusal:
            context["obstacle"] = _place(refusal, form)
        except Conflict as error:
            context["obstacle"] = str(error)

    status = 200
    if form.is_bound and (form.errors or context.get("obstacle")):
        status = 400
    return render(request, "outside/top_down.html", context, status=status)


def _place(refusal: Refusal, form: ChoicesForm) -> str:
    """Put each fault beside its field, and return the others."""
    others = []
    for path, message in refusal.faults:
        name = path.partition(".")[0]
        if form.is_bound and name in form.fields:
            form.add_error(name, message)
        else:
            others.append(message)
    return " ".join(others)


def budget_panel(request: HttpRequest, budget: Budget) -> str:
    """Render the panel that tells a reviewer where a budget's rows came from. Empty for any other budget."""
    if not budget.method:
        return ""
    draftings = Drafting.objects.filter(budget__series=budget.series, budget__revision__lte=budget.revision)
    drafting = draftings.first()
    if drafting is None:
        return ""
    changed = budget.method.outside_results.filter(updated_at__gt=drafting.at)
    if budget.analyte:
        changed = changed.filter(analyte_key=name_key(budget.analyte))
    context = {"budget": budget, "drafting": drafting, "changed": changed}
    return render_to_string("outside/budget_panel.html", context, request)
