import django.db.models.deletion
import django.db.models.functions.comparison
from django.db import migrations, models

import budgets.register.models.base
import budgets.register.models.instruments
import labunc.records.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Attachment",
            fields=[
                ("sha256", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("content", models.BinaryField()),
            ],
            options={
                "base_manager_name": "objects",
            },
        ),
        migrations.CreateModel(
            name="GlasswareType",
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
                            ("flask", "Flask"),
                            ("pipette", "One-mark pipette"),
                            ("graduated-pipette", "Graduated pipette"),
                            ("piston-pipette", "Piston pipette"),
                            ("burette", "Burette"),
                            ("cylinder", "Cylinder"),
                        ],
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                (
                    "variant",
                    models.CharField(
                        blank=True, help_text="Such as wide neck.", max_length=100, verbose_name="variant"
                    ),
                ),
                (
                    "nominal",
                    labunc.records.fields.TypedDecimalField(
                        validators=[budgets.register.models.base.positive], verbose_name="nominal volume, mL"
                    ),
                ),
                ("accuracy_class", models.CharField(blank=True, max_length=10, verbose_name="class")),
                ("standard", models.CharField(blank=True, max_length=100, verbose_name="standard or maker")),
                (
                    "tolerance",
                    labunc.records.fields.TypedDecimalField(
                        validators=[budgets.register.models.base.positive], verbose_name="tolerance, ± mL"
                    ),
                ),
                (
                    "random_error",
                    labunc.records.fields.TypedDecimalField(
                        blank=True,
                        help_text="The largest permitted standard deviation, as stated for piston pipettes.",
                        null=True,
                        validators=[budgets.register.models.base.positive],
                        verbose_name="random error, mL",
                    ),
                ),
                ("starter_key", models.TextField(blank=True, editable=False, null=True, unique=True)),
            ],
            options={
                "verbose_name": "type of glassware",
                "ordering": [
                    "kind",
                    models.OrderBy(django.db.models.functions.comparison.Cast("nominal", models.FloatField())),
                    "accuracy_class",
                    "variant",
                    "-standard",
                    "pk",
                ],
            },
        ),
        migrations.CreateModel(
            name="Instrument",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("updated_at", models.DateTimeField(auto_now=True)),
                ("retired", models.BooleanField(default=False, editable=False)),
                ("code", models.CharField(max_length=50, verbose_name="code")),
                ("code_key", models.TextField(blank=True, editable=False, unique=True)),
                (
                    "due",
                    models.DateField(blank=True, db_index=True, editable=False, null=True, verbose_name="due date"),
                ),
                ("first_code", models.CharField(blank=True, editable=False, max_length=50)),
                (
                    "kind",
                    models.CharField(
                        choices=[("balance", "Balance"), ("other", "Other instrument")],
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                (
                    "name",
                    models.CharField(
                        help_text="What it is, with its maker and model.", max_length=200, verbose_name="name"
                    ),
                ),
                ("serial_number", models.CharField(blank=True, max_length=100, verbose_name="serial number")),
                (
                    "capacity",
                    labunc.records.fields.TypedDecimalField(
                        blank=True,
                        help_text="A budget that weighs more is refused.",
                        null=True,
                        validators=[budgets.register.models.base.positive],
                        verbose_name="capacity, g",
                    ),
                ),
                (
                    "unit",
                    models.CharField(
                        blank=True,
                        help_text="Of the figures below, and of those on its certificates.",
                        max_length=50,
                        validators=[budgets.register.models.base.validate_unit],
                        verbose_name="unit",
                    ),
                ),
                (
                    "readability",
                    labunc.records.fields.TypedDecimalField(
                        blank=True,
                        help_text="The smallest step of the display.",
                        null=True,
                        validators=[budgets.register.models.base.positive],
                        verbose_name="readability",
                    ),
                ),
                (
                    "linearity",
                    labunc.records.fields.TypedDecimalField(
                        blank=True,
                        help_text="The maker's figure, used unless the certificate gives one.",
                        null=True,
                        validators=[budgets.register.models.base.not_negative],
                        verbose_name="linearity, ±",
                    ),
                ),
                (
                    "repeatability",
                    labunc.records.fields.TypedDecimalField(
                        blank=True,
                        help_text="The maker's figure, used unless the certificate gives one.",
                        null=True,
                        validators=[budgets.register.models.base.not_negative],
                        verbose_name="repeatability, s",
                    ),
                ),
                ("components", models.JSONField(blank=True, default=list, verbose_name="components")),
            ],
            options={
                "verbose_name": "instrument",
                "ordering": ["code_key"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Method",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("updated_at", models.DateTimeField(auto_now=True)),
                ("retired", models.BooleanField(default=False, editable=False)),
                ("code", models.CharField(max_length=50, verbose_name="code")),
                ("code_key", models.TextField(blank=True, editable=False, unique=True)),
                (
                    "range_low",
                    labunc.records.fields.TypedDecimalField(blank=True, null=True, verbose_name="working range from"),
                ),
                (
                    "range_high",
                    labunc.records.fields.TypedDecimalField(blank=True, null=True, verbose_name="working range to"),
                ),
                (
                    "lod",
                    labunc.records.fields.TypedDecimalField(
                        blank=True,
                        null=True,
                        validators=[budgets.register.models.base.not_negative],
                        verbose_name="LOD",
                    ),
                ),
                (
                    "loq",
                    labunc.records.fields.TypedDecimalField(
                        blank=True,
                        null=True,
                        validators=[budgets.register.models.base.not_negative],
                        verbose_name="LOQ",
                    ),
                ),
                ("title", models.CharField(max_length=200, verbose_name="title")),
                ("matrix", models.CharField(blank=True, max_length=200, verbose_name="matrix")),
                (
                    "unit",
                    models.CharField(
                        blank=True,
                        help_text="Of its results and of the limits below, such as mg/kg. Empty for a plain number.",
                        max_length=50,
                        validators=[budgets.register.models.base.validate_unit],
                        verbose_name="unit",
                    ),
                ),
            ],
            options={
                "verbose_name": "method",
                "ordering": ["code_key"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ReferenceMaterial",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("updated_at", models.DateTimeField(auto_now=True)),
                ("retired", models.BooleanField(default=False, editable=False)),
                ("code", models.CharField(max_length=50, verbose_name="code")),
                ("code_key", models.TextField(blank=True, editable=False, unique=True)),
                (
                    "due",
                    models.DateField(blank=True, db_index=True, editable=False, null=True, verbose_name="due date"),
                ),
                ("first_code", models.CharField(blank=True, editable=False, max_length=50)),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("supplier", models.CharField(blank=True, max_length=200, verbose_name="supplier")),
                (
                    "lot",
                    models.CharField(
                        blank=True,
                        help_text="A new lot is a new reference material.",
                        max_length=100,
                        verbose_name="lot",
                    ),
                ),
                (
                    "unit",
                    models.CharField(
                        blank=True,
                        help_text="Of its certified value, such as mg/L or %. Empty for a purity given as a fraction.",
                        max_length=50,
                        validators=[budgets.register.models.base.validate_unit],
                        verbose_name="unit",
                    ),
                ),
            ],
            options={
                "verbose_name": "reference material",
                "ordering": ["code_key"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="GlasswareItem",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("updated_at", models.DateTimeField(auto_now=True)),
                ("retired", models.BooleanField(default=False, editable=False)),
                ("code", models.CharField(max_length=50, verbose_name="code")),
                ("code_key", models.TextField(blank=True, editable=False, unique=True)),
                (
                    "due",
                    models.DateField(blank=True, db_index=True, editable=False, null=True, verbose_name="due date"),
                ),
                ("first_code", models.CharField(blank=True, editable=False, max_length=50)),
                ("serial_number", models.CharField(blank=True, max_length=100, verbose_name="serial or batch number")),
                (
                    "type",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="items",
                        to="register.glasswaretype",
                        verbose_name="type",
                    ),
                ),
            ],
            options={
                "verbose_name": "item of glassware",
                "ordering": ["code_key"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Verification",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("updated_at", models.DateTimeField(auto_now=True)),
                ("retired", models.BooleanField(default=False, editable=False)),
                ("dated", models.DateField(verbose_name="date")),
                ("due", models.DateField(help_text="The last day on which it holds.", verbose_name="due date")),
                ("document", models.JSONField(verbose_name="weighings")),
                ("result", models.JSONField(blank=True, default=dict, editable=False)),
                ("format_version", models.PositiveSmallIntegerField(default=1, editable=False)),
                ("software_version", models.CharField(blank=True, editable=False, max_length=30)),
                (
                    "item",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="verifications",
                        to="register.glasswareitem",
                    ),
                ),
            ],
            options={
                "verbose_name": "verification",
                "ordering": ["-dated", "-pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Analyte",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("updated_at", models.DateTimeField(auto_now=True)),
                (
                    "range_low",
                    labunc.records.fields.TypedDecimalField(blank=True, null=True, verbose_name="working range from"),
                ),
                (
                    "range_high",
                    labunc.records.fields.TypedDecimalField(blank=True, null=True, verbose_name="working range to"),
                ),
                (
                    "lod",
                    labunc.records.fields.TypedDecimalField(
                        blank=True,
                        null=True,
                        validators=[budgets.register.models.base.not_negative],
                        verbose_name="LOD",
                    ),
                ),
                (
                    "loq",
                    labunc.records.fields.TypedDecimalField(
                        blank=True,
                        null=True,
                        validators=[budgets.register.models.base.not_negative],
                        verbose_name="LOQ",
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("key", models.TextField(blank=True, editable=False)),
                (
                    "method",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="analytes",
                        to="register.method",
                    ),
                ),
            ],
            options={
                "verbose_name": "analyte",
                "ordering": ["key"],
                "constraints": [models.UniqueConstraint(fields=("method", "key"), name="one_analyte_of_a_name")],
            },
        ),
        migrations.CreateModel(
            name="Certificate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("updated_at", models.DateTimeField(auto_now=True)),
                ("retired", models.BooleanField(default=False, editable=False)),
                ("dated", models.DateField(verbose_name="date")),
                ("due", models.DateField(help_text="The last day on which it holds.", verbose_name="due date")),
                ("number", models.CharField(max_length=100, verbose_name="certificate number")),
                ("issuer", models.CharField(blank=True, max_length=200, verbose_name="issued by")),
                (
                    "value",
                    labunc.records.fields.TypedDecimalField(blank=True, null=True, verbose_name="value or purity"),
                ),
                (
                    "linearity",
                    labunc.records.fields.TypedDecimalField(
                        blank=True,
                        help_text="Empty keeps the maker's figure.",
                        null=True,
                        validators=[budgets.register.models.base.not_negative],
                        verbose_name="linearity, ±",
                    ),
                ),
                (
                    "repeatability",
                    labunc.records.fields.TypedDecimalField(
                        blank=True,
                        help_text="Empty keeps the maker's figure.",
                        null=True,
                        validators=[budgets.register.models.base.not_negative],
                        verbose_name="repeatability, s",
                    ),
                ),
                (
                    "U",
                    labunc.records.fields.TypedDecimalField(
                        blank=True,
                        null=True,
                        validators=[budgets.register.models.base.positive],
                        verbose_name="expanded uncertainty U",
                    ),
                ),
                (
                    "k",
                    labunc.records.fields.TypedDecimalField(
                        blank=True,
                        null=True,
                        validators=[budgets.register.models.instruments._is_a_coverage_factor],
                        verbose_name="coverage factor k",
                    ),
                ),
                (
                    "tolerance",
                    labunc.records.fields.TypedDecimalField(
                        blank=True,
                        help_text="Where the certificate gives no k. Taken as rectangular.",
                        null=True,
                        validators=[budgets.register.models.base.positive],
                        verbose_name="or limits, ±",
                    ),
                ),
                (
                    "percent",
                    models.BooleanField(default=False, verbose_name="the uncertainty is relative, in % of the value"),
                ),
                ("file_name", models.CharField(blank=True, editable=False, max_length=255, verbose_name="file name")),
                (
                    "attachment",
                    models.ForeignKey(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="register.attachment",
                    ),
                ),
                (
                    "instrument",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="certificates",
                        to="register.instrument",
                    ),
                ),
                (
                    "material",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="certificates",
                        to="register.referencematerial",
                    ),
                ),
            ],
            options={
                "verbose_name": "certificate",
                "ordering": ["-dated", "-pk"],
                "abstract": False,
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("instrument", None), ("material", None), _connector="XOR"),
                        name="certificate_of_one_thing",
                    )
                ],
            },
        ),
    ]
