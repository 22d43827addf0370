"""Adds the list of remembered layouts to the menu."""

from django.utils.translation import gettext_noop

from labunc.web.hooks import add_link

add_link("Register", gettext_noop("Table layouts"), "layouts:list")
