"""Installations that start as copies of a migrated one, since migrating takes longer than most of these tests."""

import shutil

import pytest

from tests.support.compose import Stack
from tests.support.http import Api
from tests.support.servers import Installation

QUICK = {"LABUNC_HEARTBEAT_SECONDS": "0.3"}


def _with_token(folder, **environment):
    made = Installation(folder, **environment)
    made.secret = made.token("admin")
    return made


@pytest.fixture(scope="session")
def migrated_sqlite(tmp_path_factory):
    return _with_token(tmp_path_factory.mktemp("migrated"))


@pytest.fixture(scope="session")
def migrated_postgresql(tmp_path_factory, postgresql):
    return _with_token(tmp_path_factory.mktemp("migrated"), DATABASE_URL=postgresql.new_database())


@pytest.fixture
def single(tmp_path, migrated_sqlite):
    """The single process on SQLite, not yet started. Its `api` is an administrator's."""
    shutil.copytree(migrated_sqlite.folder / "data", tmp_path / "data")
    made = Installation(tmp_path, **QUICK)
    made.api = Api(made.url, migrated_sqlite.secret)
    yield made
    made.close()


@pytest.fixture
def stack(tmp_path, postgresql, redis, migrated_postgresql):
    """The scaled form, with PostgreSQL and Redis running and labunc not yet."""
    made = Stack(tmp_path, postgresql.new_database(migrated_postgresql.environment["DATABASE_URL"]), redis.url)
    made.sql("CHECKPOINT")  # until then, a crash would set the sequences of a copied database back
    made.environment |= QUICK
    made.api = Api(made.url, migrated_postgresql.secret)
    yield made
    made.close()


@pytest.fixture(params=["single", "stack"])
def either(request):
    return request.getfixturevalue(request.param)
