"""What is asked before a budget is submitted in the browser: acknowledgements, and plausible ranges."""

from decimal import Decimal
from typing import Any, NamedTuple

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from budgets.display.acknowledgement import to_acknowledge
from budgets.editor import services
from budgets.editor.workflow import BUDGETS
from budgets.models import Budget, Kind
from budgets.references.evaluation import evaluate
from budgets.stored import Document, StoredInput, StoredResult, StoredWarning, model_result
from labunc.calc.refusal import Fault, Refusal
from labunc.records.documents import fingerprint
from labunc.records.fields import NumberField
from labunc.review.views import DONE, review_context
from labunc.web.pages import Request, form_page
from labunc.web.templatetags.figures import worded

NOT_TICKED = _("Tick this if the number is right. Otherwise go back to the editor and mend it.")


class Questions(NamedTuple):
    """The warnings to acknowledge, and the per-sample inputs that need a plausible range."""

    result: StoredResult
    warnings: list[StoredWarning]
    unbounded: dict[int, StoredInput]  # the result's line of each per-sample input with no range, by its position


def questions_about(budget: Budget) -> Questions | None:
    """Return what must be asked before this draft is submitted, if anything."""
    if not budget.is_draft:
        return None
    result = evaluate(budget).result
    if result is None:
        return None
    unbounded = {}
    if budget.kind == Kind.MODEL and budget.method:
        for position, row in enumerate(budget.document["inputs"]):
            if row.get("per_sample") and not row.get("plausible"):
                unbounded[position] = model_result(result)["inputs"][position]
    warnings = to_acknowledge(result)
    if not warnings and not unbounded:
        return None
    return Questions(result, warnings, unbounded)


class SubmissionForm(forms.Form):
    """A tick box for each warning, and the two ends of each missing range."""

    seen = forms.IntegerField(min_value=0, widget=forms.HiddenInput)
    comment = forms.CharField(
        label=_("Comment for the reviewer"), max_length=5000, required=False, widget=forms.Textarea({"rows": 2})
    )

    def __init__(self, questions: Questions, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.questions = questions
        for warning in questions.warnings:
            label = worded(warning["message"])
            self.fields[_box_for(warning)] = forms.BooleanField(label=label, error_messages={"required": NOT_TICKED})
        for position, line in questions.unbounded.items():
            self.fields[f"low_{position}"] = NumberField(label=_("Lowest %(symbol)s") % line)
            self.fields[f"high_{position}"] = NumberField(label=_("Highest %(symbol)s") % line)

    @property
    def boxes(self) -> list[forms.BoundField]:
        """The tick boxes. Warnings with the same words share one."""
        names = [_box_for(warning) for warning in self.questions.warnings]
        return [self[name] for name in dict.fromkeys(names)]

    @property
    def ranges(self) -> list[tuple[StoredInput, list[forms.BoundField]]]:
        """Each input that needs a range, with the fields for its two ends."""
        ranges = []
        for position, line in self.questions.unbounded.items():
            ends = [self[f"low_{position}"], self[f"high_{position}"]]
            ranges.append((line, ends))
        return ranges

    def with_ranges(self, document: Document) -> Document:
        """Return a model's document with the ranges that were entered."""
        inputs = list(document["inputs"])
        for position in self.questions.unbounded:
            low = _as_json(self.cleaned_data[f"low_{position}"])
            high = _as_json(self.cleaned_data[f"high_{position}"])
            inputs[position] = inputs[position] | {"plausible": [low, high]}
        return document | {"inputs": inputs}

    def placed(self, fault: Fault) -> Fault:
        """Return a fault in the document as one in this form."""
        for position in self.questions.unbounded:
            if fault.path.startswith(f"document.inputs.{position}.plausible"):
                return Fault(f"high_{position}", fault.message)
        return fault


def ask_and_submit(request: Request, budget: Budget, questions: Questions) -> HttpResponse:
    """Show the questions after "Submit for review", and submit once they are answered."""
    if "answered" in request.POST:
        form = SubmissionForm(questions, request.POST)
    else:
        form = SubmissionForm(questions, initial=request.POST.dict())
    context = {"budget": budget, "result": questions.result} | review_context(request.user, budget)

    @transaction.atomic
    def submit() -> HttpResponse:
        draft = Budget.objects.get(pk=budget.pk)
        draft.version = form.cleaned_data["seen"]
        if questions.unbounded:
            draft.document = form.with_ranges(budget.document)
            try:
                draft = services.edit_budget(request.user, draft, complete=True)
            except Refusal as refusal:
                raise Refusal.of(map(form.placed, refusal.faults)) from None
        codes = [warning["code"] for warning in questions.warnings]
        BUDGETS.submit(request.user, draft, form.cleaned_data["comment"], acknowledge=codes)
        messages.success(request, str(DONE["submit"]))
        return redirect(draft)

    return form_page(request, form, submit, str(_("Before you submit")), "budgets/submit.html", **context)


def _box_for(warning: StoredWarning) -> str:
    """Return the name of a warning's tick box. It follows the wording, so a tick never passes to another warning."""
    return "warning_" + fingerprint({"message": warning["message"]})[:12]


def _as_json(number: Decimal) -> int | float:
    """Return a number as the editor would store it."""
    if number.as_tuple().exponent == 0 and abs(number) < 2**53:
        return int(number)
    return float(number)
