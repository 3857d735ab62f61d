import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('accounts', '0002_carriers_and_audit'),
    ]

    operations = [
        migrations.AlterField(
            model_name='auditentry',
            name='event',
            field=models.CharField(choices=[('carrier_registered', 'Carrier registered'), ('carrier_changed', "Carrier's details changed"), ('user_invited', 'Invitation sent'), ('invitation_cancelled', 'Invitation cancelled'), ('user_joined', 'Invitation accepted'), ('user_changed', 'Role or access changed'), ('token_created', 'API token created'), ('token_revoked', 'API token revoked'), ('password_changed', 'Password changed'), ('second_factor_added', 'Two-step verification turned on'), ('second_factor_removed', 'Two-step verification removed'), ('second_factor_locked', 'Sign-in locked after wrong codes'), ('recovery_code_used', 'Recovery code used'), ('recovery_codes_renewed', 'Recovery codes replaced'), ('request_submitted', 'Request submitted'), ('request_evaluated', 'Route evaluated'), ('request_referred', 'Sent for review'), ('request_assigned', 'Reviewer changed'), ('request_questioned', 'Information requested'), ('request_answered', 'Question answered'), ('request_appealed', 'Review of the denial requested'), ('request_withdrawn', 'Request withdrawn'), ('request_denied', 'Request denied'), ('request_not_required', 'No permit required'), ('attachment_added', 'Attachment added'), ('permit_issued', 'Permit issued'), ('permit_rechecked', 'Permit checked again'), ('permit_suspended', 'Permit suspended'), ('permit_reinstated', 'Permit reinstated'), ('permit_amended', 'Permit amended'), ('permit_superseded', 'Permit replaced'), ('permit_revoked', 'Permit revoked'), ('permit_expired', 'Permit expired'), ('ruling_recorded', 'Ruling recorded'), ('ruling_lapsed', 'Ruling lapsed'), ('ruling_withdrawn', 'Ruling withdrawn'), ('policy_published', 'Policy published')], max_length=32),
        ),
        migrations.CreateModel(
            name='SecondFactor',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('secret', models.CharField(max_length=64)),
                ('last_step', models.BigIntegerField(help_text='The time step of the last accepted code. Only later ones count.')),
                ('recovery_digests', models.JSONField(default=list, help_text='Of the recovery codes that are still unused.')),
                ('failures', models.PositiveIntegerField(default=0, help_text='Wrong codes since the last right one.')),
                ('locked_until', models.DateTimeField(null=True)),
                ('created_at', models.DateTimeField(auto_now_add=True)),
                ('user', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='second_factor', to=settings.AUTH_USER_MODEL)),
            ],
        ),
    ]
