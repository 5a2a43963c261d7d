"""Verdicts on inequalities, their certificates, and the audit of published claims."""
