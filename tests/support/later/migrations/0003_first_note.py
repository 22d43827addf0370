from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("later", "0002_longer_text")]
    operations = [migrations.RunSQL("INSERT INTO later_note (text) VALUES ('migrated')")]
