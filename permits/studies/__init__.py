"""Questions about the whole network. Each is a job, a page, an export, an endpoint and a command.

To add one, write a command that names its kind, and three small classes:

- in `services`, a `Calculation` with `split`, `run` and `merge`, listed in `services/kinds.py`;
- in `forms`, a `StudyForm` with its fields and `params`;
- in `presentation`, a `Question` that joins the two and has a `layout`, listed in `presentation/questions.py`.

Another feature can have the workers run its own `Calculation` by listing it in the setting `OTHER_CALCULATIONS`.
"""
