-- select_files_named --
SELECT id, is_current FROM file
WHERE station_id = %(station_id)s
  AND (path = ANY (%(paths)s) OR path || member = ANY (%(paths)s) OR id = %(file_id)s::integer)
ORDER BY id

-- select_stations_of_file --
SELECT DISTINCT station.name FROM file JOIN station ON station.id = file.station_id
WHERE path = ANY (%(paths)s) OR path || member = ANY (%(paths)s)

-- select_stations_of_run --
SELECT DISTINCT station.name FROM block JOIN station ON station.id = block.station_id
WHERE %(undone)s IN (block.run_id, block.retired_by_run_id)

-- select_station_of_mark --
SELECT DISTINCT station FROM public.marks WHERE mark_id = %(mark_id)s AND withdrawn_at IS NULL

-- retire_files --
UPDATE block SET retired_by_run_id = %(run_id)s
WHERE station_id = %(station_id)s AND retired_by_run_id IS NULL AND file_id = ANY (%(ids)s::integer[])
RETURNING first_s, last_s

-- reverse_run --
-- What the run loaded is retired, and what it retired comes back.
UPDATE block
SET retired_by_run_id = CASE WHEN run_id = %(undone)s THEN %(run_id)s::integer END
WHERE station_id = %(station_id)s
  AND (retired_by_run_id = %(undone)s OR (run_id = %(undone)s AND retired_by_run_id IS NULL))
RETURNING first_s, last_s

-- insert_mark --
INSERT INTO mark (station_id, id, part, first_time, last_time, verdict, reason, component)
VALUES (%(station_id)s, %(id)s, %(part)s, to_timestamp(%(first_s)s), to_timestamp(%(last_s)s),
        %(verdict)s, %(reason)s, %(component)s)

-- withdraw_mark --
UPDATE mark SET withdrawn_by_run_id = %(run_id)s
WHERE station_id = %(station_id)s AND id = %(mark_id)s AND withdrawn_by_run_id IS NULL
RETURNING extract(epoch FROM first_time - timestamptz 'epoch')::bigint AS first_s,
          extract(epoch FROM last_time - timestamptz 'epoch')::bigint AS last_s

-- select_marks --
SELECT extract(epoch FROM first_time)::bigint AS first_s, extract(epoch FROM last_time)::bigint AS last_s,
       verdict, component, id, reason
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
