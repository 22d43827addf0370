from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_POST

from labunc import __version__
from labunc.accounts.roles import Right
from labunc.selfcheck import services
from labunc.selfcheck.models import Run
from labunc.selfcheck.report import verdict
from labunc.web.pages import Request, act, list_page, needs


@needs(Right.READ)
def runs(request: Request) -> HttpResponse:
    found = Run.objects.select_related("run_by").defer("outcome")
    job, latest = services.latest_job(), found.first()  # in this order, so that a job just done has its run
    context = {"job": job, "run": latest, "verdict": latest and verdict(latest.cases, latest.failures)}
    is_outdated = latest is not None and latest.software_version != __version__
    return list_page(request, "selfcheck/list.html", found, None, None, is_outdated=is_outdated, **context)


@needs(Right.DRAFT)
@require_POST
def start(request: Request) -> HttpResponse:
    def queue() -> None:
        services.start(request.user)

    return act(request, queue, "selfcheck:list")


@needs(Right.READ)
def detail(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    return render(request, "selfcheck/detail.html", {"run": run, "verdict": verdict(run.cases, run.failures)})
