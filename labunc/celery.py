"""The Celery app: `celery -A labunc worker`."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labunc.settings")
app = Celery("labunc", include=["labunc.jobs.tasks"])
app.config_from_object("django.conf:settings", namespace="CELERY")
