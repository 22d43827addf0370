"""A number kept as the decimal that was typed: 0.10 stays 0.10, in every database."""

from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import models

from labunc.calc.numerals import read_number
from labunc.laboratory.preferences import PREFERENCES


def to_decimal(value: object) -> Decimal | None:
    """Return a number or its text as a `Decimal`, and None for nothing. Raise `ValidationError` for anything else."""
    if value is None or value == "":
        return None
    # Text may have a decimal comma or a point, but Python writes a number with a point.
    try:
        if isinstance(value, str):
            return read_number(value, None)
        return read_number(str(value), ".")
    except ValueError as error:
        raise ValidationError(str(error), code="invalid") from None


class NumberField(forms.Field):
    """A form field for a decimal number, which takes 1,5 and 1.5 alike."""

    widget = forms.TextInput(attrs={"inputmode": "decimal", "class": "number", "autocomplete": "off"})

    def to_python(self, value: Any) -> Decimal | None:
        if not isinstance(value, str):
            return to_decimal(value)
        if not value.strip():
            return None
        try:
            return PREFERENCES.get().read(value)
        except ValueError as error:
            raise ValidationError(str(error), code="invalid") from None

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, Decimal):
            return PREFERENCES.get().written(f"{value:f}")
        return value


class TypedDecimalField(models.Field[Any, Any]):
    """A model field for a `Decimal`. It is stored as text, so the database cannot order or compare by it."""

    empty_strings_allowed = False  # so that a figure which was not given is None, never ""

    def get_internal_type(self) -> str:
        return "TextField"

    def from_db_value(self, value: str | None, *_: object) -> Decimal | None:
        if value is None:
            return None
        return Decimal(value)

    def to_python(self, value: Any) -> Decimal | None:
        if isinstance(value, Decimal):
            return value
        return to_decimal(value)

    def get_prep_value(self, value: Any) -> str | None:
        number = self.to_python(value)
        if number is None:
            return None
        return str(number)

    def formfield(self, *args: Any, **kwargs: Any) -> Any:
        kwargs.setdefault("form_class", NumberField)
        return super().formfield(*args, **kwargs)
