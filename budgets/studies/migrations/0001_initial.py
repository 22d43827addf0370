import django.db.models.deletion
from django.db import migrations, models

import budgets.register.models.base
import budgets.studies.models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("register", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Study",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("updated_at", models.DateTimeField(auto_now=True)),
                ("retired", models.BooleanField(default=False, editable=False)),
                ("title", models.CharField(max_length=200, verbose_name="title")),
                (
                    "analyte",
                    models.CharField(
                        blank=True, help_text="Empty for all its analytes.", max_length=200, verbose_name="analyte"
                    ),
                ),
                (
                    "unit",
                    models.CharField(
                        blank=True,
                        help_text="Such as mg/kg or %. For a calibration line, that of the amounts.",
                        max_length=50,
                        validators=[budgets.register.models.base.validate_unit],
                        verbose_name="unit of the data",
                    ),
                ),
                (
                    "calculation",
                    models.CharField(
                        choices=budgets.studies.models.study_calculations, max_length=40, verbose_name="calculation"
                    ),
                ),
                ("input", models.JSONField(verbose_name="data")),
                ("exclusions", models.JSONField(blank=True, default=list, verbose_name="excluded values")),
                ("result", models.JSONField(editable=False)),
                ("format_version", models.PositiveSmallIntegerField(default=1, editable=False)),
                ("software_version", models.CharField(editable=False, max_length=30)),
                ("conclusion", models.TextField(editable=False)),
                ("gives_component", models.TextField(blank=True, editable=False)),
                ("gives_value", models.TextField(blank=True, editable=False)),
                (
                    "method",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="studies",
                        to="register.method",
                        verbose_name="method",
                    ),
                ),
            ],
            options={
                "verbose_name": "study",
                "verbose_name_plural": "studies",
                "ordering": ["-updated_at", "-pk"],
            },
        ),
    ]
