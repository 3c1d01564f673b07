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
