from django.db import migrations


def queue_stored_clients(apps, schema_editor):
    uncompared = apps.get_model("holders", "Uncompared")
    clients = apps.get_model("accounts", "Client")._base_manager.order_by("pk").values_list("pk", flat=True)
    uncompared.objects.bulk_create([uncompared(client_id=pk) for pk in clients], batch_size=900)


class Migration(migrations.Migration):
    dependencies = [("holders", "0002_likenesses_and_joint_holders")]

    operations = [migrations.RunPython(queue_stored_clients, migrations.RunPython.noop)]
