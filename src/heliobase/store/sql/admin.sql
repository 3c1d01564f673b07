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

-- select_blockers --
SELECT string_agg(
    concat('server process ', pid, ' (', concat_ws(', ', usename, nullif(application_name, '')), ')'),
    ', ' ORDER BY pid
)
FROM pg_stat_activity
WHERE pid = ANY (pg_blocking_pids(%(pid)s::integer))
  AND EXISTS (SELECT FROM pg_locks WHERE pid = %(pid)s AND NOT granted AND locktype <> 'advisory')
