-- shadow_table --
CREATE TEMPORARY TABLE {table} (LIKE {schema}.{table} INCLUDING INDEXES) ON COMMIT DROP

-- count_differences --
-- The columns leave out the run that wrote a row, which a rebuild cannot share.
WITH live AS (SELECT {columns} FROM {schema}.{table} WHERE station_id = %(station_id)s),
rebuilt AS (SELECT {columns} FROM pg_temp.{table} WHERE station_id = %(station_id)s)
SELECT (SELECT count(*) FROM (TABLE live EXCEPT ALL TABLE rebuilt) AS extra)
     + (SELECT count(*) FROM (TABLE rebuilt EXCEPT ALL TABLE live) AS lacking)

-- select_compared_columns --
SELECT attname::text FROM pg_attribute
WHERE attrelid = %(table)s::regclass AND attnum > 0 AND NOT attisdropped AND attname <> 'run_id'

-- count_broken_references --
-- The big tables have no foreign keys, so this stands in for them.
WITH own_file AS (SELECT * FROM file WHERE station_id = %(station_id)s),
used AS (
    SELECT 'block' AS holder, file_id FROM block WHERE station_id = %(station_id)s
    UNION SELECT 'rejection', file_id FROM rejection WHERE station_id = %(station_id)s
    UNION SELECT 'preference', file_id FROM preference WHERE station_id = %(station_id)s
    UNION SELECT 'sample', unnest(ARRAY[file_id, ghi_file_id, dni_file_id, dhi_file_id])
    FROM (SELECT DISTINCT file_id, ghi_file_id, dni_file_id, dhi_file_id
          FROM sample WHERE station_id = %(station_id)s) AS sources
)
SELECT holder || ' refers to a file that is not there' AS problem, count(*) AS count
FROM used WHERE file_id NOT IN (SELECT id FROM own_file) GROUP BY holder
UNION ALL
SELECT 'file lacks some of its stored bytes', count(*)
FROM own_file
LEFT JOIN (
    SELECT copy_id, start + size AS end_byte, sum(size) OVER (PARTITION BY copy_id ORDER BY start) AS held
    FROM piece WHERE station_id = %(station_id)s
) AS copy ON copy.copy_id = own_file.copy_id AND copy.end_byte = own_file.copy_bytes
WHERE own_file.copy_bytes > coalesce(copy.held, 0)
UNION ALL
SELECT 'estimate refers to a run that is not there', count(*)
FROM estimate WHERE station_id = %(station_id)s AND run_id NOT IN (SELECT id FROM run)
UNION ALL
SELECT 'file has counts that do not add up', count(*)
FROM public.files
WHERE station = %(name)s AND lines <> stored_lines + repeated_lines + conflicting_lines
    + empty_lines + foreign_lines + rejected_lines + waiting_lines + undone_lines
