from django.db import migrations, models


def narrow_what_firms_sent(apps, schema_editor):
    """A firm's file that still waits may have come by an administrator's token."""
    uploads = apps.get_model("uploads", "Upload")._default_manager.using(schema_editor.connection.alias)
    sent = uploads.filter(sent_by_firm=True)
    for firm in set(sent.values_list("participant", flat=True)):
        rights = {"role": "officer", "participant": firm, "administrator": False}
        sent.filter(participant=firm).update(sent_as=rights)
        sent.filter(participant=firm, decided_by=models.F("sent_by")).update(decided_as=rights)


class Migration(migrations.Migration):
    dependencies = [("uploads", "0002_answers_prices_and_rights")]

    operations = [migrations.RunPython(narrow_what_firms_sent, migrations.RunPython.noop)]
