from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

from labunc.backup.ids import clock_floor, floor_after

MADE_AT = datetime(2027, 1, 1, tzinfo=UTC)
ONE_YEAR = 126_144_000


def backup(**last_ids):
    tables = {name: SimpleNamespace(last_id=last_id) for name, last_id in last_ids.items()}
    return SimpleNamespace(made_at=MADE_AT, tables=tables)


def test_every_release_reads_the_same_number_from_the_clock():
    assert clock_floor(MADE_AT) == ONE_YEAR


def test_ids_fit_an_int_column_until_the_end_of_2042():
    assert floor_after(backup(compliance_result=10**7), datetime(2043, 1, 1, tzinfo=UTC)) < 2**31


def test_an_ordinary_backup_goes_on_from_the_clock():
    ordinary = backup(compliance_result=50_000, jobs_job=None)
    assert floor_after(ordinary, MADE_AT + timedelta(seconds=10)) == ONE_YEAR + 40


def test_a_backup_that_is_ahead_of_the_clock_keeps_its_lead():
    ahead = backup(compliance_result=2 * ONE_YEAR)
    assert floor_after(ahead, MADE_AT + timedelta(seconds=10)) == 2 * ONE_YEAR + 1_000_040


def test_a_clock_that_is_behind_the_backup_is_not_believed():
    assert floor_after(backup(compliance_result=5), datetime(1970, 1, 1, tzinfo=UTC)) == ONE_YEAR
