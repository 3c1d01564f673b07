-- rename_station --
UPDATE station SET name = %(new)s WHERE id = %(station_id)s

-- select_runs_of_station --
SELECT id, stations, counts, errors FROM run WHERE %(name)s = ANY (stations) OR counts ? %(name)s

-- rename_in_run --
UPDATE run SET stations = %(names)s, counts = %(counts)s, errors = %(errors)s WHERE id = %(id)s

-- count_holdings --
SELECT (SELECT count(*) FROM file WHERE station_id = %(station_id)s) AS files,
       (SELECT count(DISTINCT id) FROM mark WHERE station_id = %(station_id)s)
       + (SELECT count(*) FROM preference WHERE station_id = %(station_id)s)
       + (SELECT count(DISTINCT id) FROM acknowledgement WHERE station_id = %(station_id)s)
       + (SELECT count(DISTINCT run_id) FROM sunshine_fit WHERE station_id = %(station_id)s)
       + (SELECT count(DISTINCT retired_by_run_id) FROM block WHERE station_id = %(station_id)s) AS decisions

-- select_tables_of_stations --
SELECT relname::text FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid
WHERE relnamespace = %(schema)s::regnamespace AND relkind IN ('r', 'p') AND NOT relispartition
  AND attname = 'station_id' AND NOT attisdropped AND pg_table_is_visible(pg_class.oid)
ORDER BY relname

-- delete_rows_of_station --
DELETE FROM {table} WHERE station_id = %(station_id)s

-- delete_station --
DELETE FROM station WHERE id = %(station_id)s
