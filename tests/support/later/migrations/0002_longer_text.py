from django.db import migrations, models


class Migration(migrations.Migration):
    """SQLite does this by copying the table."""

    dependencies = [("later", "0001_initial")]
    operations = [migrations.AlterField("Note", "text", models.CharField(max_length=20))]
