"""Adds the Software validation link, and registers the kind of job that runs a self-check."""

from django.utils.translation import gettext_noop

from labunc.jobs.handlers import HANDLERS, Handler
from labunc.selfcheck import services
from labunc.selfcheck.checks import validate_installation
from labunc.web.hooks import add_link

add_link("Quality", gettext_noop("Software validation"), "selfcheck:list")
HANDLERS[services.KIND] = Handler(lambda job, progress: validate_installation(progress), services.keep)
