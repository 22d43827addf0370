import re

from django.http import Http404, HttpResponse

from budgets.register.models import Certificate
from labunc.web.pages import download


def file_download(certificate: Certificate) -> HttpResponse:
    """Never under the type that it claims, so that a browser saves it and runs nothing in it."""
    if certificate.attachment is None:
        raise Http404
    named = re.fullmatch(r"(.*)\.([A-Za-z0-9]{1,8})", certificate.file_name)
    stem, extension = named.groups() if named else (certificate.file_name, "bin")
    return download(bytes(certificate.attachment.content), stem, extension, "application/octet-stream")
