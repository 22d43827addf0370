import io
import random
import zipfile
from pathlib import Path

import pytest

from labunc.audit.models import Entry
from labunc.backup.archive import Reader
from labunc.backup.saving import save
from labunc.calc.refusal import Refusal

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def content(tmp_path, account):
    account("qa")
    save(tmp_path / "backup.zip")
    return (tmp_path / "backup.zip").read_bytes()


def read(content):
    backup = Reader(Path("backup.zip"), io.BytesIO(content))
    return backup.manifest, {table: list(backup.rows(table)) for table in backup.manifest.tables}


def replaced(content, member, old, new):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(file, "w") as target:
        assert old in source.read(member)
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new, int(name == member)))
    return file.getvalue()


def test_damage_is_either_refused_or_changes_nothing_that_is_read(content):
    whole, chance, refused = read(content), random.Random(1), 0
    for _ in range(60):
        damaged = bytearray(content)
        damaged[chance.randrange(len(content))] ^= 1 << chance.randrange(8)
        try:
            assert read(damaged) == whole
        except Refusal:
            refused += 1
    assert refused > 30


def test_a_damaged_file_is_told_from_one_of_a_later_release(content):
    for cause, file in (
        ("is damaged", b""),
        ("is damaged", content[:-100]),
        ("is damaged", replaced(content, "tables/accounts_account.jsonl", b'"qa"', b'"admin"')),
        ("later release", replaced(content, "manifest.json", b'"format_version": 1', b'"format_version": 2')),
        ("later release", replaced(content, "manifest.json", b"0001_initial", b"9999_later")),
    ):
        with pytest.raises(Refusal, match=cause):
            read(file)


def test_only_an_earlier_backup_is_replaced(content, tmp_path):
    assert save(tmp_path / "backup.zip").made_at > read(content)[0].made_at
    (other := tmp_path / "results.xlsx").write_text("a year's work")
    for path in (other, tmp_path, tmp_path / "missing" / "backup.zip"):
        with pytest.raises(Refusal):
            save(path)
    assert other.read_text() == "a year's work"


def test_an_administrator_downloads_a_backup_which_holds_no_sign_in(pages):
    assert pages("qa").post("/status/backup/").status_code == 403
    answer = pages("admin").post("/status/backup/")
    _, tables = read(b"".join(answer.streaming_content))
    assert (len(tables["accounts_account"]), tables["django_session"]) == (2, [])
    assert (answer["Content-Disposition"][:11], Entry.objects.get().action) == ("attachment;", "downloaded a backup")
