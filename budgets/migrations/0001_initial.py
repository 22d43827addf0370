import uuid

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import labunc.records.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("contenttypes", "0002_remove_content_type_name"),
        ("register", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Budget",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("updated_at", models.DateTimeField(auto_now=True)),
                ("series", models.UUIDField(default=uuid.uuid4, editable=False)),
                ("revision", models.PositiveIntegerField(default=1, editable=False)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("submitted", "Submitted"),
                            ("approved", "Approved"),
                            ("superseded", "Superseded"),
                            ("retired", "Retired"),
                        ],
                        db_index=True,
                        default="draft",
                        editable=False,
                        max_length=12,
                    ),
                ),
                ("submitted_at", models.DateTimeField(editable=False, null=True)),
                ("submit_comment", models.TextField(blank=True, editable=False)),
                ("reviewed_at", models.DateTimeField(editable=False, null=True)),
                ("review_comment", models.TextField(blank=True, editable=False)),
                (
                    "self_approved",
                    models.BooleanField(default=False, editable=False, verbose_name="approved by its own author"),
                ),
                ("snapshot", models.JSONField(editable=False, null=True)),
                ("fingerprint", models.CharField(blank=True, editable=False, max_length=64)),
                ("title", models.CharField(max_length=200, verbose_name="title")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("model", "Model"),
                            ("top-down", "Top-down"),
                            ("recoveries", "Table of recoveries"),
                            ("collaborative", "Collaborative study"),
                            ("level-dependent", "Level-dependent"),
                            ("stated", "Stated figure"),
                        ],
                        default="model",
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                (
                    "measurand",
                    models.TextField(
                        blank=True,
                        help_text="What is measured, in words: the quantity, the analyte, the matrix and the basis.",
                        max_length=2000,
                        verbose_name="measurand",
                    ),
                ),
                (
                    "analyte",
                    models.CharField(
                        blank=True, help_text="Empty for all its analytes.", max_length=200, verbose_name="analyte"
                    ),
                ),
                (
                    "level_low",
                    labunc.records.fields.TypedDecimalField(
                        blank=True,
                        help_text="In the method's unit. Empty for its working range.",
                        null=True,
                        verbose_name="for results from",
                    ),
                ),
                (
                    "level_high",
                    labunc.records.fields.TypedDecimalField(blank=True, null=True, verbose_name="for results up to"),
                ),
                (
                    "scaling",
                    models.CharField(
                        choices=[("relative", "U is in proportion to the result"), ("absolute", "U stays the same")],
                        default="relative",
                        help_text="How a model's U is carried over to results other than its own value.",
                        max_length=10,
                        verbose_name="at other levels",
                    ),
                ),
                ("document", models.JSONField(blank=True, default=dict)),
                ("result", models.JSONField(editable=False, null=True)),
                ("format_version", models.PositiveSmallIntegerField(default=1, editable=False)),
                ("software_version", models.CharField(blank=True, editable=False, max_length=30)),
                ("audited_state", models.JSONField(editable=False, null=True)),
                ("audited_at", models.DateTimeField(editable=False, null=True)),
                (
                    "author",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "edited_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("editors", models.ManyToManyField(editable=False, related_name="+", to=settings.AUTH_USER_MODEL)),
                (
                    "method",
                    models.ForeignKey(
                        blank=True,
                        help_text="Once approved, the budget gives this method's results their uncertainty.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="budgets",
                        to="register.method",
                        verbose_name="method",
                    ),
                ),
                (
                    "reviewed_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "submitted_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-updated_at", "-pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Reliance",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("record_id", models.PositiveBigIntegerField()),
                ("version", models.PositiveIntegerField()),
                ("due", models.DateField(null=True)),
                (
                    "budget",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="reliances", to="budgets.budget"
                    ),
                ),
                (
                    "record_type",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="contenttypes.contenttype"
                    ),
                ),
            ],
        ),
        migrations.AddConstraint(
            model_name="budget",
            constraint=models.UniqueConstraint(fields=("series", "revision"), name="budget_one_of_each_revision"),
        ),
        migrations.AddConstraint(
            model_name="budget",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status__in", ("draft", "submitted"))), fields=("series",), name="budget_one_open"
            ),
        ),
        migrations.AddConstraint(
            model_name="budget",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status", "approved")), fields=("series",), name="budget_one_approved"
            ),
        ),
        migrations.AddConstraint(
            model_name="reliance",
            constraint=models.UniqueConstraint(
                fields=("record_type", "record_id", "budget"), name="one_reliance_on_a_record"
            ),
        ),
    ]
