"""Downloading the file that is attached to a certificate."""

import re

from django.http import Http404, HttpResponse

from budgets.register.models import Certificate
from labunc.web.pages import download


def file_download(certificate: Certificate) -> HttpResponse:
    """Return a certificate's file as plain bytes, so that a browser saves it and runs nothing in it."""
    if certificate.attachment is None:
        raise Http404
    named = re.fullmatch(r"(.*)\.([A-Za-z0-9]{1,8})", certificate.file_name)
    if named:
        stem, extension = named.groups()
    else:
        stem = certificate.file_name
        extension = "bin"
    return download(bytes(certificate.attachment.content), stem, extension, "application/octet-stream")
