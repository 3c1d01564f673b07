-- A command that could change the archive.
SELECT
    id AS run_id,  -- run_id: The run's number.
    command,  -- command: The command's name.
    stations,  -- stations: The stations it worked on.
    coalesce(outcome, CASE
        WHEN id::oid IN (
            SELECT objid FROM pg_locks JOIN pg_database ON pg_database.oid = database
            WHERE locktype = 'advisory' AND classid = 1212498179 AND datname = current_database()
        ) THEN 'running' ELSE 'interrupted'
    END) AS outcome,  -- outcome: done, set_aside (done, but some input was), failed, running or interrupted.
    started_at,  -- started_at: When it started.
    finished_at,  -- finished_at: When it ended; NULL while running or if interrupted.
    extract(epoch FROM finished_at - started_at)::float8 AS duration_s,  -- duration_s: How long it took.
    counts,  -- counts: By station, what it changed.
    errors,  -- errors: By station, why it failed.
    version,  -- version: The version of Heliobase.
    process,  -- process: The host and process that ran it.
    configuration  -- configuration: The text of the configuration file.
FROM run
