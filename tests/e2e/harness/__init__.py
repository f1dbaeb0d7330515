"""Drives the real binary against a real Kafka and PostgreSQL. See docs/local-stack.md."""
