"""Getting started, without a database."""
