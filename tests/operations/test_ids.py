"""No id is issued twice, whatever is restored or upgraded. Real commands, on both databases."""

import pytest

from tests.support.compose import ROOT
from tests.support.http import Api
from tests.support.lims import batch
from tests.support.servers import Installation, succeeded

FIRST_RELEASE = ROOT / "tests" / "releases" / "0.1.0" / "laboratory.zip"
LATER_RELEASE = {"DJANGO_SETTINGS_MODULE": "tests.support.later.settings", "PYTHONPATH": str(ROOT)}


@pytest.fixture(params=["sqlite", "postgresql"])
def empty(request, tmp_path_factory):
    """empty() is a new computer, with a data folder and a database of its own."""

    def install():
        database = {}
        if request.param == "postgresql":
            database["DATABASE_URL"] = request.getfixturevalue("postgresql").new_database()
        return Installation(tmp_path_factory.mktemp("empty"), **database)

    return install


def posted_ids(installation, token, results):
    try:
        status, answer = Api(installation.serve().url, token).call("results/", results)
    finally:
        installation.close()
    assert status == 201, answer
    return [result["id"] for result in answer["results"]]


def with_later_release(installation):
    return Installation(installation.folder, **(installation.environment | LATER_RELEASE))


def add_note(installation):
    ((note_id,),) = installation.sql("INSERT INTO later_note (text) VALUES ('typed') RETURNING id")
    return note_id


def test_an_amendment_by_an_id_that_a_restore_lost_changes_no_other_sample(either, tmp_path):
    token = either.api.token
    kept = posted_ids(either, token, batch("kept"))
    succeeded(either.run("backup", tmp_path / "backup.zip"))
    lost = posted_ids(either, token, batch("lost"))
    succeeded(either.run("restore", tmp_path / "backup.zip", "--overwrite"))

    api = either.serve().api
    new = [result["id"] for result in api.call("results/", batch("new"))[1]["results"]]
    assert max(lost) < min(new) < 2**31
    assert new == sorted(new)
    amendment = {"value": "0.5", "reason": "Wrong dilution"}
    assert api.call(f"results/{lost[0]}/amend/", amendment)[0] == 404
    assert api.call(f"results/{kept[0]}/amend/", amendment)[1]["results"][0]["sample"] == "kept"
    assert api.call(f"results/{new[0]}/amend/", amendment)[1]["results"][0]["sample"] == "new"


def test_overwriting_passes_ids_that_are_far_ahead_of_the_clock(either, tmp_path):
    succeeded(either.run("backup", tmp_path / "backup.zip"))
    succeeded(either.run("restore", tmp_path / "backup.zip", "--overwrite", "--ids-above", 2**40))
    assert posted_ids(either, either.api.token, batch("lost", 1)) == [2**40 + 1]
    succeeded(either.run("restore", tmp_path / "backup.zip", "--overwrite"))
    assert posted_ids(either, either.api.token, batch("new", 1))[0] > 2**40 + 1


def test_each_new_computer_passes_the_ids_of_the_lost_one(single, empty, tmp_path):
    token = single.api.token
    succeeded(single.run("backup", tmp_path / "first.zip"))
    issued = posted_ids(single, token, batch("first", 1000))

    second = empty()
    succeeded(second.run("restore", tmp_path / "first.zip"))
    issued += posted_ids(second, token, batch("second", 2))

    third = empty()
    succeeded(third.run("restore", tmp_path / "first.zip"))
    succeeded(third.run("backup", tmp_path / "third.zip"))
    issued += posted_ids(third, token, batch("faster than the clock", 2000))

    fourth = empty()
    succeeded(fourth.run("restore", tmp_path / "third.zip"))
    issued += posted_ids(fourth, token, batch("fourth", 2))
    assert issued == sorted(set(issued))


def test_every_table_moves_on_after_a_backup_of_the_first_release(empty):
    installation = empty()
    succeeded(installation.run("restore", FIRST_RELEASE))
    script = (
        "from django.apps import apps; from labunc.backup.counters import last_ids; issued = last_ids(); "
        "ours = [m for m in apps.get_models(include_auto_created=True) if m._meta.auto_field]; "
        "ours = [m for m in ours if m._meta.auto_field.get_internal_type() == 'BigAutoField']; "
        "print(*(issued[m._meta.db_table] for m in ours if m._meta.app_label != 'auth'))"
    )
    printed = succeeded(installation.python(ROOT / "manage.py", "shell", "--no-imports", "--command", script))
    last_ids = [int(word) for word in printed.split()]
    assert len(last_ids) > 25
    assert min(last_ids) > 10**6
    assert installation.sql("SELECT min(id) FROM compliance_result") == [(1,)]


def test_an_upgrade_does_not_issue_the_id_of_a_deleted_row(either):
    later = with_later_release(either)
    succeeded(later.python(ROOT / "manage.py", "migrate", "later", "0001"))
    assert [add_note(later), add_note(later)] == [1, 2]
    later.sql("DELETE FROM later_note WHERE id = 2")
    succeeded(later.run("migrate"))
    assert later.sql("SELECT id, text FROM later_note ORDER BY id") == [(1, "typed"), (3, "migrated")]


def test_going_back_and_upgrading_again_passes_the_ids_of_the_later_tables(either):
    later = with_later_release(either)
    succeeded(later.run("migrate"))
    lost = add_note(later)
    (copy,) = (either.folder / "data" / "backups").glob("before-upgrade-*")
    succeeded(either.run("restore", copy, "--overwrite"))
    succeeded(later.run("migrate"))
    ((migrated,),) = later.sql("SELECT id FROM later_note")
    assert lost < migrated < add_note(later)


@pytest.mark.parametrize("number", [-1, 2**53])
def test_ids_cannot_be_moved_beyond_what_javascript_holds(single, number):
    done = single.run("restore", FIRST_RELEASE, "--overwrite", "--ids-above", number)
    assert (done.returncode, "--ids-above must be" in done.stderr) == (1, True)
