"""The one queue of background work. It lives in the database; the broker only wakes a worker.

An app adds a kind of job by calling `jobs.kinds.register` in its own `tasks.py`, and asks for one with
`jobs.queue.enqueue`.
"""
