-- may_use_schema --
SELECT has_schema_privilege(%(schema)s, 'usage')

-- owns_schema --
SELECT pg_has_role(nspowner, 'usage') FROM pg_namespace WHERE nspname = %(schema)s

-- act_as_owner --
-- A view reads with its owner's rights, so whatever a migration adds must have the same owner.
SELECT set_config('role', pg_get_userbyid(nspowner), true) FROM pg_namespace
WHERE nspname = %(schema)s AND pg_has_role(nspowner, 'usage') AND pg_get_userbyid(nspowner) <> current_user

-- role_is_admin --
SELECT rolsuper OR pg_has_role(pg_roles.oid, nspowner, 'member')
FROM pg_roles, pg_namespace
WHERE rolname = %(name)s AND nspname = %(schema)s

-- select_grantees --
WITH held AS (
    SELECT grantee, privilege_type, nspname, relname
    FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace, aclexplode(relacl)
    WHERE grantee <> relowner
)
SELECT CASE grantee WHEN 0 THEN 'public' ELSE pg_get_userbyid(grantee)::text END AS name,
       bool_or(nspname = %(schema)s AND relname = 'sample' AND privilege_type = 'INSERT') AS may_ingest
FROM held GROUP BY grantee
HAVING %(relations)s::name[] <@ array_agg(relname) FILTER (WHERE nspname = 'public' AND privilege_type = 'SELECT')
   AND cardinality(%(relations)s::name[]) > 0

-- create_role --
CREATE ROLE {role} LOGIN

-- reset_rights --
REVOKE ALL ON SCHEMA {schema} FROM {role};
REVOKE ALL ON ALL TABLES IN SCHEMA {schema} FROM {role};
REVOKE ALL ON ALL SEQUENCES IN SCHEMA {schema} FROM {role};
ALTER DEFAULT PRIVILEGES IN SCHEMA {schema} REVOKE ALL ON TABLES FROM {role};
ALTER DEFAULT PRIVILEGES IN SCHEMA {schema} REVOKE ALL ON SEQUENCES FROM {role};
-- Heliobase 0.1 gave this, which would also open the owner's other tables.
ALTER DEFAULT PRIVILEGES IN SCHEMA public REVOKE SELECT ON TABLES FROM {role};
GRANT CONNECT ON DATABASE {database} TO {role};
GRANT USAGE ON SCHEMA public TO {role};

-- grant_temporary --
GRANT TEMPORARY ON DATABASE {database} TO {role};

-- grant_views --
-- The views run with their owner's rights, so a reader needs none on the tables.
GRANT SELECT ON {views} TO {role};

-- grant_ingest --
GRANT USAGE ON SCHEMA {schema} TO {role};
-- So that it can also take the nightly backup.
GRANT SELECT ON ALL SEQUENCES IN SCHEMA {schema} TO {role};
ALTER DEFAULT PRIVILEGES IN SCHEMA {schema} GRANT SELECT ON SEQUENCES TO {role};
GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA {schema} TO {role};
ALTER DEFAULT PRIVILEGES IN SCHEMA {schema} GRANT SELECT, INSERT, UPDATE, DELETE ON TABLES TO {role};
