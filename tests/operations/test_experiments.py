"""Short versions of benchmarks/operations/, on servers of their own. DATABASE_URL only chooses which mode is tried."""

import shutil
import sqlite3
from contextlib import closing
from types import SimpleNamespace

import pytest
from django.db import connection

from benchmarks.operations import faults, load
from benchmarks.operations.ledger import discrepancies
from benchmarks.operations.servers import postgres_programs


@pytest.fixture
def mode():
    if connection.vendor == "sqlite":
        return ["--embedded"]
    if not (postgres_programs() and shutil.which("redis-server")):
        pytest.skip("PostgreSQL and Redis are not installed on this machine")
    return []


def test_no_fault_and_no_crowd_loses_doubles_or_half_does_anything(mode, capsys):
    failed = faults.main(["--rounds", "1", "--carriers", "2", "--lease-s", "1", *mode])
    output = capsys.readouterr().out
    assert (failed, output.count("all answered")) == (False, 4 if mode else 8), output
    if not mode:
        failed = load.main(["--bridges", "100", "--requests", "10", "--carriers", "10"])
        output = capsys.readouterr().out
        assert not failed and " 0 failed calls" in output, output


@pytest.mark.parametrize(
    ("fault", "found"),
    [
        ("SELECT 1", None),
        ("DELETE FROM permits_permitrequest", "was lost"),
        ("INSERT INTO permits_permitrequest VALUES (2, 'Load 0', 'evaluating', '')", "never accepted"),
        ("UPDATE permits_permitrequest SET status = 'awaiting_payment'", "'awaiting_payment', 1"),
        ("UPDATE permits_permitrequest SET referral = 'error'", "referred for: error"),
        ("INSERT INTO permits_evaluation VALUES (1), (1), (1)", "evaluated 4 times"),
        ("INSERT INTO permits_decisionrecord VALUES (1, 20)", "2, ['2027-000001']"),
        ("DELETE FROM permits_decisionrecord", "0, ['2027-000001']"),
        ("UPDATE permits_permit SET serial = 2", "a gap or a repeat"),
        ("UPDATE permits_consultation SET stage = 'waiting'", "not as its owner answered"),
        ("INSERT INTO permits_consultation VALUES (6, 1, 'waiting', 1, NULL)", "asked twice"),
        ("INSERT INTO accounts_auditentry VALUES ('owner_consented')", "2 consents, not 1"),
        ("UPDATE permits_consultation SET answered_at = 30", "before its last consent"),
        ("DELETE FROM permits_payment", "not one payment"),
        ("INSERT INTO permits_payment SELECT * FROM permits_payment", "not one payment"),
        ("UPDATE permits_charge SET stage = 'due'", "not one payment"),
        ("INSERT INTO permits_charge VALUES (1, 4, 91.48, 'cancelled')", "one fee for one permit"),
        ("UPDATE permits_slip SET credit = 91.48", "money left over"),
    ],
)
def test_the_ledger_notices(fault, found):
    with closing(sqlite3.connect(":memory:")) as database:
        database.executescript(f"""
            CREATE TABLE permits_permitrequest AS SELECT 1 id, 'Load 0' cargo, 'issued' status, '' referral;
            CREATE TABLE permits_evaluation AS SELECT 1 request_id;
            CREATE TABLE permits_decisionrecord AS SELECT 1 request_id, 20 created_at;
            CREATE TABLE permits_permit AS SELECT 1 request_id, '2027-000001' number, 2027 year, 1 serial;
            CREATE TABLE permits_consultation AS
                SELECT 5 id, 1 request_id, 'consented' stage, 1 owner_id, 10 answered_at;
            CREATE TABLE accounts_auditentry AS SELECT 'owner_consented' event;
            CREATE TABLE permits_slip AS SELECT 'SLIP' reference, 0 credit;
            CREATE TABLE permits_charge AS SELECT 1 request_id, 3 slip_id, 91.48 amount, 'paid' stage;
            CREATE TABLE permits_payment AS SELECT 'E1' end_to_end_id, 3 slip_id, 91.48 amount;
            {fault}""")
        site = SimpleNamespace(rows=lambda sql: database.execute(sql).fetchall(), mailbox=SimpleNamespace(ids=range(7)))
        traffic = SimpleNamespace(failures=[], accepted={1: "Load 0"}, answered={1: ("issued", "2027-000001")})
        traffic.consents, traffic.transfers = {5: 1}, {"E1": 1}
        report = " ".join(discrepancies(site, traffic))
    assert found in report if found else report == ""
