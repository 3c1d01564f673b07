-- select_current_files --
SELECT * FROM file WHERE station_id = %(station_id)s AND is_current

-- select_file_stats --
-- Enough to tell that a file is unchanged. A zip has a row for each member, all alike in this.
SELECT path, source_number, disk_bytes, disk_mtime_ns, tried_settings, waiting_lines
FROM file WHERE station_id = %(station_id)s AND is_current

-- select_last_ids --
SELECT (SELECT coalesce(max(id), 0) FROM file WHERE station_id = %(station_id)s) AS file,
       (SELECT coalesce(max(id), 0) FROM block WHERE station_id = %(station_id)s) AS block

-- delete_files --
DELETE FROM file WHERE station_id = %(station_id)s AND id = ANY (%(ids)s::integer[])

-- delete_blocks --
DELETE FROM block
WHERE station_id = %(station_id)s AND file_id = %(file_id)s
  AND id BETWEEN %(first_id)s AND %(last_id)s AND first_line > %(after_line)s
RETURNING first_s, last_s

-- delete_rejections --
DELETE FROM rejection
WHERE station_id = %(station_id)s AND file_id = %(file_id)s
  AND (run_id = %(run_id)s) = %(of_this_run)s

-- retire_overlapping_versions --
UPDATE block SET retired_by_run_id = %(run_id)s
WHERE station_id = %(station_id)s AND retired_by_run_id IS NULL AND file_id = ANY (ARRAY(
    SELECT id FROM file
    WHERE station_id = %(station_id)s AND NOT is_current AND path = %(path)s
      AND member = %(member)s AND source_number = %(source_number)s
      AND (
          SELECT bool_or(first_s <= %(last_s)s AND last_s >= %(first_s)s)
          FROM block WHERE station_id = file.station_id AND file_id = file.id
      )
))
RETURNING first_s, last_s

-- select_blocks --
-- In order of precedence: the finer step, then the first to arrive.
SELECT block.*, file.step_s, file.is_instant, file.is_horizontal
FROM block
CROSS JOIN LATERAL (SELECT * FROM file WHERE station_id = block.station_id AND id = block.file_id LIMIT 1) AS file
WHERE block.station_id = %(station_id)s AND block.retired_by_run_id IS NULL AND block.id = ANY (ARRAY(
    SELECT near.id
    FROM unnest(%(firsts)s::bigint[], %(lasts)s::bigint[]) AS wanted (first_s, last_s)
    JOIN block AS near
        ON near.station_id = %(station_id)s AND near.last_s >= wanted.first_s
        AND near.first_s BETWEEN wanted.first_s - %(span_s)s AND wanted.last_s
))
ORDER BY file.step_s, block.arrival_run_id, block.file_id, block.first_line

-- select_extents --
-- A piece is a stretch of the logger's clock with one correction. Daily records have none.
SELECT channels, valued_channels, file.step_s,
       min(greatest(block.first_s, piece.first_s) + piece.offset_s) AS first_s,
       max(least(block.last_s, piece.last_s) + piece.offset_s) AS last_s
FROM block
CROSS JOIN LATERAL (SELECT * FROM file WHERE station_id = block.station_id AND id = block.file_id LIMIT 1) AS file
JOIN unnest(%(firsts)s::bigint[], %(lasts)s::bigint[], %(offsets)s::bigint[], %(dailies)s::boolean[])
    AS piece (first_s, last_s, offset_s, is_daily)
    ON block.first_s <= piece.last_s AND block.last_s >= piece.first_s
    AND piece.is_daily = (file.step_s = 86400)
WHERE block.station_id = %(station_id)s AND block.retired_by_run_id IS NULL
GROUP BY channels, valued_channels, file.step_s
