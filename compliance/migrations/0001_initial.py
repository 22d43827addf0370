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
            name="Assay",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("updated_at", models.DateTimeField(auto_now=True)),
                ("retired", models.BooleanField(default=False, editable=False)),
                ("sample", models.CharField(max_length=200, verbose_name="sample")),
                ("analyte", models.CharField(max_length=200, verbose_name="substance")),
                (
                    "approach",
                    models.PositiveSmallIntegerField(
                        choices=[
                            (1, "1: a substance; three determinations, then six"),
                            (2, "2: a substance; two determinations, then one at a time"),
                            (3, "3: a finished product, with the precision in its dossier"),
                        ],
                        default=1,
                        verbose_name="approach",
                    ),
                ),
                ("lower", labunc.records.fields.TypedDecimalField(verbose_name="lower limit, % of content")),
                ("upper", labunc.records.fields.TypedDecimalField(verbose_name="upper limit, % of content")),
                (
                    "dossier_sd",
                    labunc.records.fields.TypedDecimalField(
                        blank=True,
                        help_text="For approach 3, in % of content.",
                        null=True,
                        verbose_name="repeatability sd in the dossier",
                    ),
                ),
                (
                    "dossier_n",
                    models.PositiveSmallIntegerField(
                        blank=True, help_text="For approach 3.", null=True, verbose_name="determinations behind that sd"
                    ),
                ),
                (
                    "outcome",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("pass", "Conforms"),
                            ("fail", "Does not conform"),
                            ("continue", "Go on"),
                            ("investigate-precision", "Stop and investigate the poor repeatability"),
                            ("investigate-result", "Stop and investigate the result"),
                        ],
                        editable=False,
                        max_length=30,
                        verbose_name="outcome",
                    ),
                ),
                ("result", models.JSONField(blank=True, default=dict, editable=False)),
                ("software_version", models.CharField(blank=True, editable=False, max_length=30)),
            ],
            options={
                "verbose_name": "assay",
                "ordering": ["-updated_at", "-pk"],
            },
        ),
        migrations.CreateModel(
            name="Specification",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("updated_at", models.DateTimeField(auto_now=True)),
                ("retired", models.BooleanField(default=False, editable=False)),
                ("code", models.CharField(max_length=50, verbose_name="code")),
                ("code_key", models.TextField(blank=True, editable=False, unique=True)),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("latest", models.PositiveIntegerField(blank=True, default=0, editable=False, verbose_name="version")),
            ],
            options={
                "verbose_name": "specification",
                "ordering": ["code_key"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Determination",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.PositiveSmallIntegerField()),
                ("value", labunc.records.fields.TypedDecimalField()),
                ("reason", models.TextField(blank=True)),
                ("entered_at", models.DateTimeField(auto_now_add=True)),
                (
                    "assay",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="determinations",
                        to="compliance.assay",
                    ),
                ),
                (
                    "entered_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "ordering": ["number", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Posting",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("posted_at", models.DateTimeField(db_index=True)),
                ("summary", models.TextField()),
                ("reason", models.TextField(blank=True)),
                ("software_version", models.CharField(max_length=30)),
                (
                    "posted_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="SpecificationVersion",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.PositiveIntegerField()),
                ("name", models.CharField(max_length=200)),
                ("preset", models.CharField(blank=True, max_length=50)),
                ("rule", models.JSONField()),
                ("reason", models.TextField(blank=True)),
                ("issued_at", models.DateTimeField(auto_now_add=True)),
                (
                    "author",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "specification",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="versions",
                        to="compliance.specification",
                    ),
                ),
            ],
            options={
                "verbose_name": "version of a specification",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="Limit",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("analyte", models.CharField(max_length=200)),
                ("key", models.TextField()),
                ("unit", models.CharField(blank=True, max_length=60)),
                ("lower", labunc.records.fields.TypedDecimalField(null=True)),
                ("upper", labunc.records.fields.TypedDecimalField(null=True)),
                ("strict", models.BooleanField(default=False)),
                ("figures", models.JSONField(default=dict)),
                (
                    "version",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="limits",
                        to="compliance.specificationversion",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Result",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("reference", models.CharField(max_length=200)),
                ("revision", models.PositiveIntegerField(default=1)),
                ("sample", models.CharField(max_length=200)),
                ("sample_key", models.TextField()),
                ("analyte", models.CharField(max_length=200)),
                ("analyte_key", models.TextField()),
                ("measured_at", models.DateTimeField(null=True)),
                ("posted", models.JSONField()),
                ("value", labunc.records.fields.TypedDecimalField()),
                ("qualifier", models.CharField(blank=True, max_length=1)),
                ("unit", models.CharField(blank=True, max_length=60)),
                ("U", labunc.records.fields.TypedDecimalField(null=True)),
                ("k", labunc.records.fields.TypedDecimalField(null=True)),
                ("reported", models.TextField()),
                ("verdict", models.CharField(blank=True, max_length=20)),
                (
                    "attention",
                    models.PositiveSmallIntegerField(
                        choices=[
                            (0, "Superseded"),
                            (1, "Not judged"),
                            (2, "Conforms"),
                            (3, "Conforms, within U of a limit or beyond it"),
                            (4, "Conditionally conforms"),
                            (5, "Repeat the analysis"),
                            (6, "Inconclusive"),
                            (7, "Conditionally does not conform"),
                            (8, "Does not conform"),
                        ]
                    ),
                ),
                ("statement", models.TextField()),
                ("findings", models.JSONField()),
                (
                    "budget",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="results",
                        to="budgets.budget",
                    ),
                ),
                (
                    "limit",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="compliance.limit",
                    ),
                ),
                (
                    "method",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="results",
                        to="register.method",
                    ),
                ),
                (
                    "posting",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="results", to="compliance.posting"
                    ),
                ),
                (
                    "specification",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="results",
                        to="compliance.specification",
                    ),
                ),
            ],
            options={
                "verbose_name": "result",
                "indexes": [
                    models.Index(fields=["sample_key"], name="result_by_sample", opclasses=["text_pattern_ops"]),
                    models.Index(fields=["attention", "id"], name="result_by_attention"),
                    models.Index(fields=["analyte_key", "attention", "id"], name="result_by_analyte_key"),
                    models.Index(fields=["method", "attention", "id"], name="result_by_method"),
                    models.Index(fields=["budget", "attention", "id"], name="result_by_budget"),
                    models.Index(fields=["specification", "attention", "id"], name="result_by_specification"),
                ],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("reference", "revision"),
                        name="one_result_of_a_reference",
                        opclasses=["varchar_pattern_ops", "int4_ops"],
                    )
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="specificationversion",
            constraint=models.UniqueConstraint(fields=("specification", "number"), name="one_version_of_a_number"),
        ),
        migrations.AddConstraint(
            model_name="limit",
            constraint=models.UniqueConstraint(fields=("version", "key"), name="one_limit_for_an_analyte"),
        ),
    ]
