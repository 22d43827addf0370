"""Celery's side of the jobs."""

import logging
import threading
from datetime import timedelta
from typing import Any

from celery.signals import worker_ready, worker_shutdown
from django.conf import settings
from django.db import Error

from labunc.celery import app
from labunc.jobs import runner
from labunc.jobs.broker import LOOK
from labunc.jobs.models import Worker
from labunc.jobs.watch import Watch, announce_waiting, recover

logger = logging.getLogger(__name__)


@app.task(name=LOOK)
def look_for_jobs() -> None:
    """Run the oldest queued job. It is one job for one message, so that a worker asked to stop takes no other."""
    try:
        job = runner.claim()
        if job:
            announce_waiting()  # the broker may have lost their messages
            runner.run(job)
    except Error:
        logger.exception("A job waits until the worker can use the database again.")


@worker_ready.connect
def start_watch(sender: Any, **_: object) -> None:
    """Start the `Watch` of a Celery worker that is ready, and stop it when the worker shuts down."""
    watch = Watch(sender.controller.concurrency)
    watch.start()
    worker_shutdown.connect(lambda **_: watch.stop(), weak=False)


def start_embedded_worker(is_only_server: bool) -> Watch:
    """Start a worker in a thread of `labunc serve`, and return its `Watch`.

    `is_only_server` says that no other server is using this data folder.
    """
    watch = Watch(1, str(settings.DATA_DIR))
    if is_only_server:
        Worker.objects.filter(host=watch.worker.host, data_folder=watch.worker.data_folder).delete()
        if not Worker.objects.alive().exists():  # so whatever is marked as running died with the last process
            recover(silence=timedelta(0))
    watch.report()
    worker = app.WorkController(pool_cls="solo", without_heartbeat=True, without_mingle=True, without_gossip=True)
    threading.Thread(target=worker.start, name="worker", daemon=True).start()
    watch.start()
    return watch
