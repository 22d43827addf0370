from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from compliance.samples.forms import SampleFilterForm
from compliance.samples.notes import headline, notes_about, tally
from compliance.samples.services import sample_named
from labunc.accounts.roles import Right
from labunc.calc.refusal import Refusal
from labunc.web.pages import PAGE_SIZE, Request, needs


@needs(Right.READ_RESULTS)
def sample_list(request: Request) -> HttpResponse:
    """List the samples with their conclusions."""
    form = SampleFilterForm(request.GET)
    context = {"form": form, "listing": form.listing(PAGE_SIZE), "is_filtered": any(request.GET.values())}
    return render(request, "compliance/samples.html", context)


@needs(Right.READ_RESULTS)
def detail(request: Request) -> HttpResponse:
    """Show a sample's conclusion, its results, and what it lacks."""
    try:
        sample = sample_named(request.GET.get("sample", ""))
    except Refusal as refusal:
        messages.error(request, refusal.faults[0].message)
        return redirect("compliance:samples")
    context = {
        "sample": sample,
        "headline": headline(sample),
        "tally": tally(sample),
        "notes": list(notes_about(sample)),
    }
    return render(request, "compliance/sample.html", context)
