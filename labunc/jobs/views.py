"""A job's progress bar, which pages poll with htmx."""

from contextlib import suppress
from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django_htmx.http import trigger_client_event

from labunc.accounts.roles import Right
from labunc.errors import Conflict
from labunc.jobs import services
from labunc.jobs.models import Job
from labunc.web.pages import Request, needs


@needs(Right.CALCULATE)
def progress(request: Request, pk: UUID) -> HttpResponse:
    """Render the progress bar; a post cancels the job.

    When the job ends, the page gets the event `job-finished` and shows the outcome.
    """
    job = get_object_or_404(Job.objects.visible_to(request.user).defer("payload", "result"), pk=pk)
    if request.method == "POST":
        with suppress(Conflict):  # it finished first
            services.cancel(request.user, job)
    if job.is_unfinished:
        return render(request, "jobs/bar.html", {"job": job})
    return trigger_client_event(HttpResponse(status=204), "job-finished")
