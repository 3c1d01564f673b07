-- find_gaps --
-- A span is a stretch of one solar day's daylight, with the components expected in it as bits.
-- A reading covers the step that ends at its stamp. One pass over each span's rows finds the jumps
-- between stamps and the rows that lack a usable value; multiranges then join those into gaps.
WITH span AS (
    SELECT solar_day, to_timestamp(after_s) AS after, to_timestamp(until_s) AS until, expected
    FROM unnest(%(solar_days)s::integer[], %(afters)s::bigint[], %(untils)s::bigint[], %(expected)s::integer[])
        AS given (solar_day, after_s, until_s, expected)
),
odd_row AS MATERIALIZED (
    SELECT span.solar_day, span.expected, odd.*
    FROM span CROSS JOIN LATERAL (
        SELECT * FROM (
            SELECT lag(time, 1, span.after) OVER (ORDER BY time) AS previous, time,
                   (ghi_raw IS NULL)::integer | (dni_raw IS NULL)::integer * 2
                       | (dhi_raw IS NULL)::integer * 4 AS missing,
                   CASE WHEN coalesce(ghi_flags, dni_flags, dhi_flags) IS NULL THEN 0 ELSE
                       coalesce(ghi_flags & 1, 0) | coalesce(dni_flags & 1, 0) * 2
                       | coalesce(dhi_flags & 1, 0) * 4
                   END AS unusable
            FROM sample
            WHERE station_id = %(station_id)s AND time > span.after AND time <= span.until
        ) AS stepped
        WHERE time > previous + %(step)s OR (missing | unusable) & span.expected <> 0
        UNION ALL
        -- A row just past the span brings out the steps absent at its end.
        SELECT coalesce(max(time), span.after), span.until + %(step)s, 0, 0
        FROM sample
        WHERE station_id = %(station_id)s AND time > span.after AND time <= span.until
        HAVING coalesce(max(time), span.after) < span.until
    ) AS odd
),
lost AS (
    SELECT solar_day, component,
           range_agg(tstzrange(previous, time - %(step)s, '(]')) FILTER (WHERE time > previous + %(step)s) AS absent,
           range_agg(tstzrange(time - %(step)s, time, '(]')) FILTER (WHERE missing & (1 << component) <> 0) AS missing,
           range_agg(tstzrange(time - %(step)s, time, '(]')) FILTER (WHERE unusable & (1 << component) <> 0) AS unusable
    FROM odd_row JOIN generate_series(0, 2) AS component ON expected & (1 << component) <> 0
    GROUP BY solar_day, component
),
-- A map from file to step: a join might scan the station's files again for every reading.
longer AS (
    SELECT jsonb_object_agg(id, step_s) AS step_of_file FROM file
    WHERE station_id = %(station_id)s AND make_interval(secs => step_s) > %(step)s
),
-- Where files of several steps meet, a reading of a longer step covers more than its own stamp.
covered AS (
    SELECT reading.component,
           range_agg(tstzrange(time - make_interval(secs => step_s), time, '(]')) AS steps
    FROM sample
    CROSS JOIN LATERAL (VALUES
        (0, ghi_raw, ghi_flags, ghi_file_id), (1, dni_raw, dni_flags, dni_file_id), (2, dhi_raw, dhi_flags, dhi_file_id)
    ) AS reading (component, raw, flags, file_id)
    CROSS JOIN LATERAL (
        SELECT ((TABLE longer) -> coalesce(reading.file_id, sample.file_id)::text)::integer AS step_s
    ) AS file
    WHERE %(has_longer_steps)s AND sample.station_id = %(station_id)s
      AND time BETWEEN (SELECT min(after) FROM span) AND (SELECT max(until) + interval '1 hour' FROM span)
      AND step_s IS NOT NULL AND reading.raw IS NOT NULL AND coalesce(reading.flags, 0) & 1 = 0
    GROUP BY reading.component
),
gap AS (
    SELECT lost.component, steps.*,
           concat_ws('+', CASE WHEN absent && gap THEN 'absent' END,
                          CASE WHEN missing && gap THEN 'missing' END,
                          CASE WHEN unusable && gap THEN 'unusable' END) AS cause
    FROM lost
    LEFT JOIN covered USING (component)
    CROSS JOIN LATERAL unnest(
        coalesce(absent, tstzmultirange()) + coalesce(missing, tstzmultirange())
        + coalesce(unusable, tstzmultirange()) - coalesce(covered.steps, tstzmultirange())
    ) AS steps (gap)
)
SELECT component, date_part('epoch', lower(gap))::bigint AS after_s,
       date_part('epoch', upper(gap))::bigint AS until_s, cause
FROM gap
ORDER BY component, after_s
