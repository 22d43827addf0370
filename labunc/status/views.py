from tempfile import TemporaryFile

from django.conf import settings
from django.http import FileResponse, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from labunc.accounts.roles import Right
from labunc.backup.saving import hand_out
from labunc.status.report import current_status
from labunc.web.pages import Request, needs


@needs(Right.ADMINISTER)
@never_cache
def status(request: Request) -> HttpResponse:
    return render(request, "status/page.html", {"status": current_status()})


@needs(Right.ADMINISTER)
@require_POST
@never_cache
def backup(request: Request) -> FileResponse:
    file = TemporaryFile(dir=settings.DATA_DIR)  # noqa: SIM115 (the response closes it)
    hand_out(request.user, file)
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=f"labunc-{timezone.localtime():%Y-%m-%d-%H%M}.zip")
