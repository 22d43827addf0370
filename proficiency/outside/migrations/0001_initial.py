import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import labunc.records.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("budgets", "0001_initial"),
        ("register", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Drafting",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("choices", models.JSONField()),
                ("summary", models.TextField()),
                ("at", models.DateTimeField(auto_now_add=True)),
                (
                    "budget",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="budgets.budget"
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="OutsideResult",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("updated_at", models.DateTimeField(auto_now=True)),
                ("retired", models.BooleanField(default=False, editable=False)),
                ("scheme", models.CharField(max_length=100, verbose_name="scheme")),
                ("round", models.CharField(blank=True, max_length=100, verbose_name="round")),
                ("date", models.DateField(verbose_name="date")),
                (
                    "item",
                    models.CharField(
                        blank=True, help_text="Where the round has several.", max_length=100, verbose_name="test item"
                    ),
                ),
                ("analyte", models.CharField(max_length=200, verbose_name="analyte")),
                (
                    "unit",
                    models.CharField(
                        blank=True, help_text="Empty for the method's unit.", max_length=50, verbose_name="unit"
                    ),
                ),
                ("result", labunc.records.fields.TypedDecimalField(verbose_name="our result")),
                (
                    "U",
                    labunc.records.fields.TypedDecimalField(
                        blank=True,
                        help_text="Empty for the method's approved U.",
                        null=True,
                        verbose_name="our expanded uncertainty U",
                    ),
                ),
                (
                    "k",
                    labunc.records.fields.TypedDecimalField(
                        blank=True, help_text="Empty for 2.", null=True, verbose_name="coverage factor k"
                    ),
                ),
                ("assigned", labunc.records.fields.TypedDecimalField(verbose_name="assigned value")),
                (
                    "u_assigned",
                    labunc.records.fields.TypedDecimalField(
                        blank=True,
                        help_text="Empty for 1.25 × robust sd / √participants.",
                        null=True,
                        verbose_name="its standard uncertainty",
                    ),
                ),
                (
                    "robust_sd",
                    labunc.records.fields.TypedDecimalField(
                        blank=True, help_text="Between the participants.", null=True, verbose_name="robust sd"
                    ),
                ),
                (
                    "robust_sd_percent",
                    labunc.records.fields.TypedDecimalField(
                        blank=True,
                        help_text="Instead, in percent of the assigned value.",
                        null=True,
                        verbose_name="relative robust sd, %",
                    ),
                ),
                ("participants", models.PositiveIntegerField(blank=True, null=True, verbose_name="participants")),
                (
                    "sigma",
                    labunc.records.fields.TypedDecimalField(
                        blank=True, help_text="Empty for the robust sd.", null=True, verbose_name="sigma"
                    ),
                ),
                (
                    "sigma_percent",
                    labunc.records.fields.TypedDecimalField(
                        blank=True,
                        help_text="Instead, in percent of the assigned value.",
                        null=True,
                        verbose_name="relative sigma, %",
                    ),
                ),
                ("analyte_key", models.TextField(blank=True, editable=False)),
                ("identity", models.CharField(blank=True, editable=False, max_length=64)),
                ("first_content", models.CharField(blank=True, editable=False, max_length=64)),
                (
                    "method",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="outside_results",
                        to="register.method",
                        verbose_name="method",
                    ),
                ),
            ],
            options={
                "verbose_name": "outside result",
                "ordering": ["date", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Signal",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("updated_at", models.DateTimeField(auto_now=True)),
                ("retired", models.BooleanField(default=False, editable=False)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("action", "Action signal"),
                            ("two-warnings", "Two warnings in a row"),
                            ("run", "Run on one side"),
                        ],
                        editable=False,
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                ("message", models.TextField(editable=False, verbose_name="finding")),
                ("involved", models.JSONField(default=list, editable=False)),
                ("note", models.TextField(blank=True, max_length=5000, verbose_name="corrective action")),
                ("signed_at", models.DateTimeField(editable=False, null=True)),
                ("sign_off_comment", models.TextField(blank=True, editable=False)),
                (
                    "result",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="signals",
                        to="outside.outsideresult",
                    ),
                ),
                (
                    "signed_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("writers", models.ManyToManyField(editable=False, related_name="+", to=settings.AUTH_USER_MODEL)),
            ],
            options={
                "verbose_name": "signal",
                "ordering": ["-result__date", "-pk"],
            },
        ),
        migrations.AddConstraint(
            model_name="outsideresult",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired", False)), fields=("identity",), name="one_outside_result"
            ),
        ),
        migrations.AddConstraint(
            model_name="signal",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired", False)), fields=("result", "kind"), name="one_signal_of_a_kind"
            ),
        ),
    ]
