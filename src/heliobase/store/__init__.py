"""PostgreSQL: the schema, named SQL, bulk copy and the embedded server."""
