-- try_lock --
SELECT pg_try_advisory_lock(%(space)s::integer, %(key)s::integer)

-- wait_for_lock --
SELECT pg_advisory_lock(%(space)s::integer, %(key)s::integer)

-- share_lock --
SELECT pg_advisory_lock_shared(%(space)s::integer, %(key)s::integer)

-- release_lock --
SELECT pg_advisory_unlock(%(space)s::integer, %(key)s::integer)

-- try_share_lock --
SELECT pg_try_advisory_lock_shared(%(space)s::integer, %(key)s::integer)

-- release_shared_lock --
SELECT pg_advisory_unlock_shared(%(space)s::integer, %(key)s::integer)

-- select_holder --
-- It reads none of our tables, since Citus might then ask a worker, which knows no such lock.
SELECT held.pid, own.objid::integer AS run_id
FROM pg_locks AS held
LEFT JOIN pg_locks AS own
    ON own.pid = held.pid AND own.locktype = 'advisory' AND own.classid = %(run_space)s::oid
WHERE held.locktype = 'advisory' AND held.granted
  AND held.classid = %(space)s::oid AND held.objid = %(key)s::integer::oid
  AND held.database = (SELECT oid FROM pg_database WHERE datname = current_database())
ORDER BY run_id DESC NULLS LAST

-- has_tables --
SELECT to_regclass('file') IS NOT NULL

-- may_use_schema --
SELECT has_schema_privilege(%(schema)s, 'usage')

-- has_records --
SELECT EXISTS (SELECT FROM file) OR EXISTS (SELECT FROM mark) OR EXISTS (SELECT FROM sunshine_fit)

-- has_other_relations --
SELECT EXISTS (
    SELECT FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
    WHERE relkind IN ('r', 'p', 'm', 'v') AND nspname !~ '^pg_'
      AND nspname NOT IN ('information_schema', %(schema)s)
      AND NOT (nspname = 'public' AND relname = ANY (%(ours)s))
      AND NOT EXISTS (SELECT FROM pg_depend WHERE objid = pg_class.oid AND deptype = 'e')
)

-- role_is_admin --
SELECT rolsuper OR pg_has_role(pg_roles.oid, nspowner, 'member')
FROM pg_roles, pg_namespace
WHERE rolname = %(name)s AND nspname = %(schema)s

-- create_role --
CREATE ROLE {role} LOGIN

-- grant_reading_only --
-- The views run with their owner's rights, so a reader needs none on the tables.
REVOKE ALL ON SCHEMA {schema} FROM {role};
REVOKE ALL ON ALL TABLES IN SCHEMA {schema} FROM {role};
ALTER DEFAULT PRIVILEGES IN SCHEMA {schema} REVOKE ALL ON TABLES FROM {role};
GRANT CONNECT ON DATABASE {database} TO {role};
GRANT USAGE ON SCHEMA public TO {role};
GRANT SELECT ON ALL TABLES IN SCHEMA public TO {role};
ALTER DEFAULT PRIVILEGES IN SCHEMA public GRANT SELECT ON TABLES TO {role};

-- grant_ingest --
GRANT TEMPORARY ON DATABASE {database} TO {role};
GRANT USAGE ON SCHEMA {schema} TO {role};
-- So that it can also take the nightly backup.
GRANT SELECT ON ALL SEQUENCES IN SCHEMA {schema} TO {role};
ALTER DEFAULT PRIVILEGES IN SCHEMA {schema} GRANT SELECT ON SEQUENCES TO {role};
GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA {schema} TO {role};
ALTER DEFAULT PRIVILEGES IN SCHEMA {schema} GRANT SELECT, INSERT, UPDATE, DELETE ON TABLES TO {role};
