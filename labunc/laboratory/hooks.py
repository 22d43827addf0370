"""Adds the Laboratory link."""

from django.utils.translation import gettext_noop

from labunc.accounts.roles import Right
from labunc.web.hooks import add_link

add_link("Settings", gettext_noop("Laboratory"), "laboratory:settings", Right.ADMINISTER)
