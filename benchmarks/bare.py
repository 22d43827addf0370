"""The least that Django can do with posted results: validate their fields and insert them. A WSGI application."""

import os
from decimal import Decimal

import django
import environ
from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.db import models
from django.http import HttpRequest, JsonResponse
from django.urls import path
from pydantic import BaseModel, TypeAdapter

database = environ.Env.db_url_config(os.environ["DATABASE_URL"]) | {"CONN_MAX_AGE": 60}
settings.configure(DATABASES={"default": database}, ROOT_URLCONF=__name__, ALLOWED_HOSTS=["127.0.0.1"])
django.setup()


class Posted(BaseModel):
    reference: str
    sample: str
    analyte: str
    value: Decimal
    unit: str
    method: str
    specification: str


class Row(models.Model):
    reference = models.TextField(unique=True)
    sample = models.TextField()
    analyte = models.TextField()
    value = models.DecimalField(max_digits=20, decimal_places=10)
    unit = models.TextField()
    method = models.TextField()
    specification = models.TextField()

    class Meta:
        app_label = "bare"

    def __str__(self) -> str:
        return self.reference


POST = TypeAdapter(list[Posted])


def results(request: HttpRequest) -> JsonResponse:
    rows = Row._default_manager.bulk_create(Row(**dict(posted)) for posted in POST.validate_json(request.body))
    return JsonResponse({"results": [{"id": row.pk, "reference": row.reference} for row in rows]}, status=201)


urlpatterns = [path("api/v1/results/", results)]
application = get_wsgi_application()

if __name__ == "__main__":
    with django.db.connection.schema_editor() as schema:
        schema.create_model(Row)
