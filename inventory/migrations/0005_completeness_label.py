from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('inventory', '0004_search_indexes'),
    ]

    operations = [
        migrations.AlterField(
            model_name='bridge',
            name='completeness',
            field=models.CharField(choices=[('complete', 'Complete'), ('partial', 'Partly complete'), ('no_class', 'Class unknown')], editable=False, max_length=10, verbose_name='completeness'),
        ),
    ]
