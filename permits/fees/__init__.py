"""Slips, payments, refunds and their reconciliation. The office charges the fees: see its `issuing` service."""
