"""The administrator's status page, and the backup download."""

from tempfile import TemporaryFile

from django.conf import settings
from django.http import FileResponse, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from labunc.accounts.roles import Right
from labunc.backup.saving import write_for_download
from labunc.status.report import current_status
from labunc.web.pages import Request, needs


@needs(Right.ADMINISTER)
@never_cache
def status(request: Request) -> HttpResponse:
    """Show the state of database, disk, broker, workers and jobs."""
    return render(request, "status/page.html", {"status": current_status()})


@needs(Right.ADMINISTER)
@require_POST
@never_cache
def backup(request: Request) -> FileResponse:
    """Make a backup, and send it as a download."""
    file = TemporaryFile(dir=settings.DATA_DIR)  # noqa: SIM115 (the response closes it)
    write_for_download(request.user, file)
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=f"labunc-{timezone.localtime():%Y-%m-%d-%H%M}.zip")
