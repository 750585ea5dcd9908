from datetime import date, time

from django.db import migrations


def give_the_shipped_terms_their_hours(apps, schema_editor):
    terms = apps.get_model("contracts", "ContractTerms").objects
    shipped = terms.filter(option_class="currency", product=None, effective_from=date(2002, 1, 1))
    shipped.update(opens_at=time(9, 30), closes_at=time(16))


class Migration(migrations.Migration):
    dependencies = [("contracts", "0002_trading_hours")]

    operations = [migrations.RunPython(give_the_shipped_terms_their_hours, migrations.RunPython.noop)]
