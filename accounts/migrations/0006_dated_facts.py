import accounts.naming
import django.db.models.deletion
import django.db.models.manager
import simple_history.models
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('accounts', '0005_client_language'),
        ('rates', '0002_owner'),
    ]

    operations = [
        migrations.CreateModel(
            name='HistoricalFormerAccount',
            fields=[
                ('id', models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name='ID')),
                ('until', models.DateField(help_text='The first day on which these no longer hold.', verbose_name='replaced on')),
                ('type', models.CharField(choices=[('client_cash', 'Client, cash'), ('client_margin', 'Client, margin'), ('inventory', 'Inventory'), ('market_maker', 'Market maker'), ('permit_holder', 'Restricted permit holder'), ('sponsor', 'Sponsor')], max_length=16, verbose_name='account type')),
                ('participant_has_interest', models.BooleanField(default=False, verbose_name='the participant has an interest')),
                ('is_hedger', models.BooleanField(default=False, verbose_name='hedger')),
                ('is_gross_margin_exempt', models.BooleanField(default=False, verbose_name='excluded from gross customer margining')),
                ('history_id', models.AutoField(primary_key=True, serialize=False)),
                ('history_date', models.DateTimeField(db_index=True)),
                ('history_change_reason', models.CharField(max_length=100, null=True)),
                ('history_type', models.CharField(choices=[('+', 'Created'), ('~', 'Changed'), ('-', 'Deleted')], max_length=1)),
                ('base_currency', models.ForeignKey(blank=True, db_constraint=False, limit_choices_to={'asset_class': 'currency'}, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='rates.underlying', verbose_name='base currency')),
                ('client', models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.client', verbose_name='client')),
                ('history_user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('record', models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.account', verbose_name='account')),
            ],
            options={
                'verbose_name': 'historical earlier facts of an account',
                'verbose_name_plural': 'historical earlier facts of accounts',
                'ordering': ('-history_date', '-history_id'),
                'get_latest_by': ('history_date', 'history_id'),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name='HistoricalFormerClient',
            fields=[
                ('id', models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name='ID')),
                ('until', models.DateField(help_text='The first day on which these no longer hold.', verbose_name='replaced on')),
                ('counterparty_type', models.CharField(blank=True, choices=[('acceptable_institution', 'Acceptable institution'), ('acceptable_counterparty', 'Acceptable counterparty'), ('regulated_entity', 'Regulated entity'), ('other', 'Other counterparty')], max_length=24, verbose_name='counterparty type')),
                ('is_insider', models.BooleanField(default=False, verbose_name='insider')),
                ('history_id', models.AutoField(primary_key=True, serialize=False)),
                ('history_date', models.DateTimeField(db_index=True)),
                ('history_change_reason', models.CharField(max_length=100, null=True)),
                ('history_type', models.CharField(choices=[('+', 'Created'), ('~', 'Changed'), ('-', 'Deleted')], max_length=1)),
                ('history_user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('record', models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.client', verbose_name='client')),
            ],
            options={
                'verbose_name': 'historical earlier facts of a client',
                'verbose_name_plural': 'historical earlier facts of clients',
                'ordering': ('-history_date', '-history_id'),
                'get_latest_by': ('history_date', 'history_id'),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name='FormerAccount',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('until', models.DateField(help_text='The first day on which these no longer hold.', verbose_name='replaced on')),
                ('type', models.CharField(choices=[('client_cash', 'Client, cash'), ('client_margin', 'Client, margin'), ('inventory', 'Inventory'), ('market_maker', 'Market maker'), ('permit_holder', 'Restricted permit holder'), ('sponsor', 'Sponsor')], max_length=16, verbose_name='account type')),
                ('participant_has_interest', models.BooleanField(default=False, verbose_name='the participant has an interest')),
                ('is_hedger', models.BooleanField(default=False, verbose_name='hedger')),
                ('is_gross_margin_exempt', models.BooleanField(default=False, verbose_name='excluded from gross customer margining')),
                ('base_currency', models.ForeignKey(blank=True, db_index=False, limit_choices_to={'asset_class': 'currency'}, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='rates.underlying', verbose_name='base currency')),
                ('client', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.client', verbose_name='client')),
                ('record', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='former', to='accounts.account', verbose_name='account')),
            ],
            options={
                'verbose_name': 'earlier facts of an account',
                'verbose_name_plural': 'earlier facts of accounts',
                'ordering': ['record_id', 'until'],
                'constraints': [models.UniqueConstraint(fields=('record', 'until'), name='one_former_account_a_day')],
            },
            bases=(accounts.naming.NamesOwnRecords, models.Model),
            managers=[
                ('unscoped', django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name='FormerClient',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('until', models.DateField(help_text='The first day on which these no longer hold.', verbose_name='replaced on')),
                ('counterparty_type', models.CharField(blank=True, choices=[('acceptable_institution', 'Acceptable institution'), ('acceptable_counterparty', 'Acceptable counterparty'), ('regulated_entity', 'Regulated entity'), ('other', 'Other counterparty')], max_length=24, verbose_name='counterparty type')),
                ('is_insider', models.BooleanField(default=False, verbose_name='insider')),
                ('record', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='former', to='accounts.client', verbose_name='client')),
            ],
            options={
                'verbose_name': 'earlier facts of a client',
                'verbose_name_plural': 'earlier facts of clients',
                'ordering': ['record_id', 'until'],
                'constraints': [models.UniqueConstraint(fields=('record', 'until'), name='one_former_client_a_day')],
            },
            managers=[
                ('unscoped', django.db.models.manager.Manager()),
            ],
        ),
    ]
