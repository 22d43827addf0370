"""Why a service can say no, besides bad input (`Refusal`) and a missing right (`PermissionDenied`)."""

from collections.abc import Sequence

from labunc.calc.refusal import Fault


class Conflict(Exception):
    """The record is not in a state that allows this."""

    faults: Sequence[Fault] = ()  # of a batch: the rows that conflict


class Stale(Conflict):
    """Someone else changed the record after it was read."""


class TooBusy(Conflict):
    """The service has too much to do now. The same may be asked for again later."""


class NoSuchRecord(LookupError):
    """What was asked for by its name or code does not exist. The message says what, as a wrong address cannot."""
