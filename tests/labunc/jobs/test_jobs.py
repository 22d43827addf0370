from datetime import timedelta
from unittest.mock import Mock

import pytest

from labunc.jobs import broker, runner, services, watch
from labunc.jobs.handlers import HANDLERS, Handler
from labunc.jobs.models import Job
from tests.support.servers import wait_for

URL = "/api/v1/calculations/monte-carlo/"


@pytest.fixture
def start(api, cadmium):
    return lambda role="lims": api(role).post(URL, {"budget": cadmium, "trials": 1000})


def test_long_work_is_answered_with_a_job_that_only_its_owner_sees(api, start, work):
    accepted = start()
    assert (accepted.status_code, accepted.data["status"]) == (202, "queued")
    work()
    job = api("lims").get(accepted["Location"]).data
    assert (job["status"], job["progress"], job["error"], job["result"]["trials"]) == ("done", 1, None, 1000)
    assert api("admin").get(accepted["Location"]).status_code == 404
    assert api("lims").post(f"{accepted['Location']}cancel/").status_code == 409


def test_bad_input_is_refused_before_it_is_queued(api, cadmium):
    assert api("lims").post(URL, {"budget": cadmium | {"unit": "kg"}}).status_code == 400
    assert not Job.objects.exists()


def test_an_account_has_at_most_ten_unfinished_jobs(start):
    assert [start().status_code for _ in range(11)] == [202] * 10 + [429]
    assert start("analyst").status_code == 202


def test_a_job_cancelled_while_running_keeps_nothing(api, start):
    location = start()["Location"]
    job = runner.claim()
    api("lims").post(f"{location}cancel/")
    runner.run(job)
    assert Job.objects.values_list("status", "result").get() == ("cancelled", None)


def test_a_worker_given_up_for_dead_cannot_finish_the_job_a_second_time(account, monkeypatch):
    kept = []
    monkeypatch.setitem(HANDLERS, "test", Handler(lambda job, _: job.attempts, lambda _, outcome: kept.append(outcome)))
    services.queue(account("qa"), "test", {})
    slow = runner.claim()
    watch.recover(timedelta(seconds=-1))
    runner.run(runner.claim())
    runner.run(slow)
    assert kept == [2]


def test_a_job_that_keeps_killing_its_worker_fails_with_a_message(start):
    start()
    while runner.claim():
        watch.recover()
        assert Job.objects.get().status == "running"
        watch.recover(timedelta(seconds=-1))
    job = Job.objects.get()
    assert (job.status, job.attempts) == ("failed", 4)
    assert "worker died" in job.error


def test_a_job_stops_at_its_deadline(api, cadmium, work, monkeypatch):
    monkeypatch.setattr(runner, "DEADLINE_SECONDS", 0)
    api("lims").post(URL, {"budget": cadmium})
    work()
    assert "was stopped" in Job.objects.get(status="failed").error


def test_a_job_that_is_stuck_in_one_step_fails_at_its_deadline(transactional_db, account, work, monkeypatch, settings):
    settings.HEARTBEAT_SECONDS = 0.01
    monkeypatch.setattr(runner, "DEADLINE_SECONDS", 0)
    monkeypatch.setitem(HANDLERS, "test", Handler(lambda *_: wait_for(Job.objects.filter(status="failed").exists)))
    services.queue(account("qa"), "test", {})
    work()
    assert "was stopped" in Job.objects.get(status="failed").error


def test_an_unexpected_error_fails_the_job_without_showing_its_details(account, work, monkeypatch):
    monkeypatch.setitem(HANDLERS, "test", Handler(lambda *_: {}["secret"]))
    services.queue(account("qa"), "test", {})
    work()
    assert "secret" not in Job.objects.get(status="failed").error


def test_work_on_a_record_is_seen_by_those_who_may_read_records_and_by_no_other(api, pages, account):
    job = services.queue(account("lims"), "test", {}, subject=account("qa"))  # its owner has had another role
    for role, status in (("viewer", 200), ("lims", 404)):
        assert api(role).get(f"/api/v1/jobs/{job.pk}/").status_code == status
        assert pages(role).get(f"/jobs/{job.pk}/").status_code == status
    assert api("viewer").post(f"/api/v1/jobs/{job.pk}/cancel/").status_code == 403


def test_a_broker_that_has_just_failed_is_not_waited_for_again(monkeypatch):
    send = Mock(side_effect=TimeoutError)
    monkeypatch.setattr(broker.app, "send_task", send)
    monkeypatch.setattr(broker, "_away_until", 0)
    broker.announce()
    broker.announce()
    assert send.call_count == 1
