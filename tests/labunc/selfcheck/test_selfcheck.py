import os
import subprocess
import sys
from dataclasses import replace

import pytest

from labunc.audit.models import Entry
from labunc.calculations import CALCULATIONS, all_cases
from labunc.cli import main
from labunc.selfcheck import checks
from labunc.selfcheck.models import Run
from tests.support.reports import pdf_text


@pytest.fixture
def few(monkeypatch):
    """The calculations that are checked: only two, so that a test is quick."""
    chosen = {name: CALCULATIONS[name] for name in ("budget", "describe")}
    monkeypatch.setattr(checks, "CALCULATIONS", chosen)
    monkeypatch.setattr(
        checks, "all_cases", lambda: [case for case in all_cases() if case.calculation in ("budget", "describe")]
    )
    return chosen


def breaking(monkeypatch, change):
    sound = CALCULATIONS["describe"]
    monkeypatch.setitem(CALCULATIONS, "describe", replace(sound, function=lambda given: change(sound.function(given))))


def slightly_wrong(answer):
    return answer.model_copy(update={"sd": answer.sd * 1.00001})


def crashing(answer):
    raise RuntimeError("a broken library")


def test_the_command_needs_no_database_and_writes_a_dated_record(tmp_path):
    environment = {name: value for name, value in os.environ.items() if name != "DJANGO_SETTINGS_MODULE"}
    environment["LABUNC_DATA_DIR"] = str(tmp_path / "data")
    command = [sys.executable, "-m", "labunc", "selfcheck"]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    [record] = tmp_path.iterdir()
    assert record.match("labunc-selfcheck-20*.pdf")
    assert record.name in done.stdout
    text = pdf_text(record.read_bytes())
    assert f"Passed: all {len(all_cases())} worked cases agree" in text
    for words in ("NumPy", "SciPy", "Python", "Platform", "Value 1002.7 1002.69972 1002.69972 Agrees"):
        assert words in text
    assert all(calculation.title in text for calculation in CALCULATIONS.values())


@pytest.mark.parametrize(("change", "told"), [(slightly_wrong, "expected 0.3537"), (crashing, "a broken library")])
def test_a_broken_calculation_fails_the_command(few, monkeypatch, tmp_path, capsys, change, told):
    arguments = ["selfcheck", "--pdf", str(tmp_path / "record.pdf")]
    assert main(arguments) == 0
    breaking(monkeypatch, change)
    assert main(arguments) == 1
    assert told in capsys.readouterr().out
    text = pdf_text((tmp_path / "record.pdf").read_bytes())
    assert "Failed: " in text
    assert "Differs" in text


def test_a_calculation_without_a_case_fails(few):
    few["pool"] = CALCULATIONS["pool"]
    assert checks.validate_installation().failure_count == 1


def test_a_record_that_cannot_be_written_is_an_error(few, tmp_path, capsys):
    assert main(["selfcheck", "--pdf", str(tmp_path / "missing" / "record.pdf")]) == 1
    assert "record.pdf" in capsys.readouterr().err


def test_the_page_runs_it_once_and_keeps_each_run(few, pages, work, monkeypatch):
    analyst, viewer = pages("analyst"), pages("viewer")
    assert "No self-check" in viewer.get("/selfchecks/").text
    assert viewer.post("/selfchecks/start/").status_code == 403
    analyst.post("/selfchecks/start/")
    assert "is running" in analyst.post("/selfchecks/start/", follow=True).text
    work()
    assert "Passed: all" in viewer.get("/selfchecks/").text
    breaking(monkeypatch, slightly_wrong)
    analyst.post("/selfchecks/start/")
    work()
    failed, passed = Run.objects.all()
    assert "Differs" in viewer.get(failed.get_absolute_url()).text
    assert "Passed: all" in pdf_text(viewer.get(f"/api/v1/selfchecks/{passed.pk}/report.pdf").content)
    assert Entry.objects.filter(action="ran", reason__startswith="Failed").count() == 1


def test_the_page_asks_for_a_new_run_after_an_update(few, pages, work, django_assert_max_num_queries):
    analyst = pages("analyst")
    analyst.post("/selfchecks/start/")
    work()
    run = Run.objects.get()
    for _ in range(10):
        run.pk, run.software_version = None, "0.0.1"
        run.save()
    with django_assert_max_num_queries(8):
        assert "Run it again" in analyst.get("/selfchecks/").text


def test_the_api(few, api, work):
    assert api("viewer").post("/api/v1/selfchecks/").status_code == 403
    started = api("analyst").post("/api/v1/selfchecks/")
    assert started.status_code == 202
    work()
    result = api("viewer").get(started["Location"]).json()["result"]
    assert result["passed"] is True
    assert [run["id"] for run in api("viewer").get("/api/v1/selfchecks/").json()["results"]] == [result["id"]]
    outcome = api("viewer").get(f"/api/v1/selfchecks/{result['id']}/").json()["outcome"]
    assert [calculation["name"] for calculation in outcome["calculations"]] == list(few)
    assert api("lims").get(f"/api/v1/selfchecks/{result['id']}/report.pdf").status_code == 403
