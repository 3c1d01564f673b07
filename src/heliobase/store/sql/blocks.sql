-- select_blocks --
-- In order of precedence: the finer step, then the first to arrive.
SELECT block.*, file.step_s, file.is_instant, file.is_horizontal
FROM block
CROSS JOIN LATERAL (SELECT * FROM file WHERE station_id = block.station_id AND id = block.file_id LIMIT 1) AS file
WHERE block.station_id = %(station_id)s AND block.retired_by_run_id IS NULL AND file.reference IS NULL
  AND block.id = ANY (ARRAY(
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
WHERE block.station_id = %(station_id)s AND block.retired_by_run_id IS NULL AND file.reference IS NULL
GROUP BY channels, valued_channels, file.step_s
