-- select_version_table --
-- A table of the former name is ours only if our schema is there, and has no other.
SELECT relname::text FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
WHERE nspname = 'public' AND relname IN (%(table)s, %(former)s)
  AND (relname = %(table)s OR to_regnamespace(%(schema)s) IS NOT NULL)
ORDER BY relname = %(former)s

-- select_revision --
SELECT version_num FROM public.{table}

-- adopt_version_table --
DO $$ BEGIN
    IF to_regnamespace('{schema}') IS NOT NULL AND to_regclass('public.{table}') IS NULL THEN
        ALTER TABLE public.{former} RENAME TO {table};
        ALTER INDEX public.{former_key} RENAME TO {key};
    END IF;
END $$;

-- return_version_table --
-- At a schema of Heliobase 0.1, the revision goes where that looks for it, if the name is free.
DO $$ BEGIN
    IF to_regclass('public.{table}') IS NOT NULL AND to_regclass('public.{former}') IS NULL THEN
        IF EXISTS (SELECT FROM public.{table} WHERE version_num <= '0002') THEN
            ALTER TABLE public.{table} RENAME TO {former};
            ALTER INDEX public.{key} RENAME TO {former_key};
        END IF;
    END IF;
END $$;

-- drop_version_table --
DROP TABLE public.{table}

-- drop_schema --
DROP SCHEMA IF EXISTS {schema};

-- make_schema --
CREATE SCHEMA {schema};
CREATE TABLE public.{table} (version_num varchar(32) NOT NULL, CONSTRAINT {key} PRIMARY KEY (version_num));
COMMENT ON TABLE public.{table} IS 'The revision of Heliobase''s schema.';
COMMENT ON COLUMN public.{table}.version_num IS 'The last migration applied.';
INSERT INTO public.{table} VALUES ({revision});

-- has_records --
SELECT EXISTS (SELECT FROM file) OR EXISTS (SELECT FROM mark) OR EXISTS (SELECT FROM sunshine_fit)

-- select_relations --
SELECT relname::text AS name, relkind = 'r' AS is_table
FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace WHERE nspname = %(schema)s

-- select_others_objects --
-- Other schemas, and what `public` holds besides ours, unless it is part of an extension.
WITH object AS (
    SELECT tableoid AS classid, oid AS objid FROM pg_namespace
    WHERE nspname !~ '^pg_' AND nspname NOT IN ('information_schema', 'public', %(schema)s)
    UNION
    SELECT classid, objid FROM pg_depend
    WHERE refclassid = 'pg_namespace'::regclass AND refobjid = 'public'::regnamespace
      AND deptype = 'n' AND classid <> 'pg_extension'::regclass
    EXCEPT
    SELECT classid, objid FROM pg_depend WHERE deptype = 'e'
    EXCEPT
    SELECT tableoid, oid FROM pg_class
    WHERE relnamespace = 'public'::regnamespace AND relname = ANY (%(ours)s::name[])
)
SELECT pg_describe_object(classid, objid, 0) AS name FROM object ORDER BY 1
