-- select_files_named --
SELECT id, is_current FROM file
WHERE station_id = %(station_id)s
  AND (path = ANY (%(paths)s) OR path || member = ANY (%(paths)s) OR id = %(file_id)s::integer)
ORDER BY id

-- select_stations_of_run --
SELECT DISTINCT station.name AS station FROM block JOIN station ON station.id = block.station_id
WHERE block.run_id = %(undone)s OR %(undone)s = ANY (block.turns)

-- select_station_of_mark --
SELECT DISTINCT station FROM public.marks WHERE mark_id = %(mark_id)s AND withdrawn_at IS NULL

-- retire_files --
UPDATE block SET retired_by_run_id = %(run_id)s, turns = array_append(turns, %(run_id)s::integer)
WHERE station_id = %(station_id)s AND retired_by_run_id IS NULL AND file_id = ANY (%(ids)s::integer[])
RETURNING first_s, last_s

-- retire_run --
-- A block's turns are the runs that retired it (the odd ones) and brought it back (the even ones).
UPDATE block SET retired_by_run_id = %(run_id)s, turns = array_append(turns, %(run_id)s::integer)
WHERE station_id = %(station_id)s AND retired_by_run_id IS NULL
  AND (run_id = %(undone)s OR mod(array_position(turns, %(undone)s::integer), 2) = 0)
RETURNING first_s, last_s

-- restore_run --
UPDATE block SET retired_by_run_id = NULL, turns = array_append(turns, %(run_id)s::integer)
WHERE station_id = %(station_id)s AND retired_by_run_id <> %(run_id)s AND run_id <> %(undone)s
  AND mod(array_position(turns, %(undone)s::integer), 2) = 1
RETURNING first_s, last_s

-- accept_stale_files --
UPDATE file SET settings = tried_settings, stale = NULL
WHERE station_id = %(station_id)s AND id = ANY (%(ids)s::integer[]) AND tried_settings <> ''

-- insert_mark --
INSERT INTO mark (station_id, id, part, first_time, last_time, verdict, reason, component,
                  file_id, first_line, last_line)
VALUES (%(station_id)s, %(id)s, %(part)s, to_timestamp(%(first_s)s), to_timestamp(%(last_s)s),
        %(verdict)s, %(reason)s, %(component)s, %(file_id)s, %(first_line)s, %(last_line)s)

-- withdraw_mark --
UPDATE mark SET withdrawn_by_run_id = %(run_id)s
WHERE station_id = %(station_id)s AND id = %(mark_id)s AND withdrawn_by_run_id IS NULL
RETURNING extract(epoch FROM first_time - timestamptz 'epoch')::bigint AS first_s,
          extract(epoch FROM last_time - timestamptz 'epoch')::bigint AS last_s

-- select_marks --
SELECT extract(epoch FROM first_time)::bigint AS first_s, extract(epoch FROM last_time)::bigint AS last_s,
       verdict, component, id, reason, file_id, first_line, last_line
FROM mark WHERE station_id = %(station_id)s AND withdrawn_by_run_id IS NULL ORDER BY id, part

-- select_span_of_conflicts --
SELECT extract(epoch FROM min(time))::bigint AS first_s, extract(epoch FROM max(time))::bigint AS last_s
FROM conflict
WHERE station_id = %(station_id)s AND other_file_id = %(file_id)s
  AND other_line = coalesce(%(line)s::integer, other_line)
  AND time BETWEEN to_timestamp(%(first_s)s) AND to_timestamp(%(last_s)s)

-- insert_preference --
INSERT INTO preference (station_id, id, file_id, line, first_s, last_s)
VALUES (%(station_id)s, %(run_id)s, %(file_id)s, %(line)s, %(first_s)s, %(last_s)s)

-- select_preferences --
SELECT file_id, line, first_s, last_s FROM preference WHERE station_id = %(station_id)s ORDER BY id

-- delete_sunshine_fits --
DELETE FROM sunshine_fit WHERE station_id = %(station_id)s

-- insert_sunshine_fit --
INSERT INTO sunshine_fit
    (station_id, run_id, month, days, cv_rmse, model, sunshine_source, knots, coefficients)
VALUES (%(station_id)s, %(run_id)s, %(month)s, %(days)s, %(cv_rmse)s, %(model)s,
        %(sunshine_source)s, %(knots)s, %(coefficients)s)

-- select_sunshine_fits --
SELECT * FROM sunshine_fit WHERE station_id = %(station_id)s
