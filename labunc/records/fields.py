"""A number kept as the decimal that was typed: 0.10 stays 0.10, in every database."""

from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import models

from labunc.calc.numerals import read_number
from labunc.laboratory.preferences import PREFERENCES


def to_decimal(value: object) -> Decimal | None:
    if value is None or value == "":
        return None
    try:
        return read_number(str(value), None if isinstance(value, str) else ".")
    except ValueError as error:
        raise ValidationError(str(error), code="invalid") from None


class NumberField(forms.Field):
    """Takes 1,5 and 1.5 alike."""

    widget = forms.TextInput(attrs={"inputmode": "decimal", "class": "number", "autocomplete": "off"})

    def to_python(self, value: Any) -> Decimal | None:
        if not isinstance(value, str):
            return to_decimal(value)
        try:
            return PREFERENCES.get().read(value) if value.strip() else None
        except ValueError as error:
            raise ValidationError(str(error), code="invalid") from None

    def prepare_value(self, value: Any) -> Any:
        return PREFERENCES.get().written(f"{value:f}") if isinstance(value, Decimal) else value


class TypedDecimalField(models.Field[Any, Any]):
    """Stored as text, so the database cannot order or compare by it."""

    empty_strings_allowed = False  # so that a figure which was not given is None, never ""

    def get_internal_type(self) -> str:
        return "TextField"

    def from_db_value(self, value: str | None, *_: object) -> Decimal | None:
        return None if value is None else Decimal(value)

    def to_python(self, value: Any) -> Decimal | None:
        return value if isinstance(value, Decimal) else to_decimal(value)

    def get_prep_value(self, value: Any) -> str | None:
        number = self.to_python(value)
        return None if number is None else str(number)

    def formfield(self, *args: Any, **kwargs: Any) -> Any:
        return super().formfield(*args, **{"form_class": NumberField} | kwargs)
