"""Adds the Audit trail link."""

from django.utils.translation import gettext_noop

from labunc.web.hooks import add_link

add_link("Quality", gettext_noop("Audit trail"), "audit:list")
