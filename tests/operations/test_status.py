from datetime import timedelta

from django.utils import timezone

from labunc.jobs import services
from labunc.jobs.models import Job, Worker
from labunc.jobs.watch import Watch


def problems(api):
    return [part["key"] for part in api("admin").get("/api/v1/status/").data["parts"] if not part["ok"]]


def test_health_is_open_and_the_status_is_for_administrators(client, pages, api):
    assert client.get("/healthz/").json() == {"status": "ok"}
    assert (pages("qa").get("/status/").status_code, api("qa").get("/api/v1/status/").status_code) == (403, 403)


def test_an_idle_worker_is_seen_until_it_falls_silent(pages, api):
    assert problems(api) == ["workers"]
    Watch(slots=2).report()
    assert "1 running, for 2 jobs at a time" in pages("admin").get("/status/").text
    assert problems(api) == []
    Worker.objects.update(seen_at=timezone.now() - timedelta(minutes=1))
    assert ("Silent" in pages("admin").get("/status/").text, problems(api)) == (True, ["workers"])


def test_a_job_that_waits_beside_a_free_worker_is_a_problem(api, account):
    Watch(slots=1).report()
    services.queue(account("qa"), "calculation", {})
    assert problems(api) == []
    Job.objects.update(created_at=timezone.now() - timedelta(minutes=2))
    assert problems(api) == ["jobs"]
