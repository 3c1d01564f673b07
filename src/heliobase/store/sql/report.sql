-- report_days --
SELECT day, component, energy_mj_m2, coverage, synthetic_fraction, uncertainty_j_m2, is_synthetic
FROM public.energy_daily
WHERE station = %(name)s AND day BETWEEN %(first_day)s AND %(last_day)s
ORDER BY day

-- report_months --
SELECT month, component, scaled_energy_j_m2 / 1e6 AS energy_mj_m2, is_scaled, missing_days,
       synthetic_fraction, uncertainty_j_m2 / 1e6 AS uncertainty_mj_m2
FROM public.energy_monthly
WHERE station = %(name)s AND month BETWEEN date_trunc('month', %(first_day)s::date)::date AND %(last_day)s
ORDER BY month

-- report_series --
SELECT date_part('epoch', time)::bigint AS time_s, component, value_w_m2 AS value,
       CASE WHEN is_usable THEN 'measured' ELSE 'unusable' END AS kind, NULL::float8 AS uncertainty
FROM public.measurements
WHERE station = %(name)s AND time BETWEEN to_timestamp(%(first_s)s) AND to_timestamp(%(last_s)s)
UNION ALL
SELECT date_part('epoch', time)::bigint, component, value_w_m2, 'estimated', uncertainty_w_m2
FROM public.estimates
WHERE station = %(name)s AND time BETWEEN to_timestamp(%(first_s)s) AND to_timestamp(%(last_s)s)
ORDER BY time_s

-- report_cells --
-- Packed, since twelve years make two million cells.
SELECT component, string_agg(int4send(cell), '') AS cells, string_agg(float8send(mean), '') AS means
FROM (
    SELECT component, ((date_part('epoch', time)::bigint - 1 - %(origin_s)s) / %(cell_s)s)::integer AS cell,
           avg(value_w_m2) AS mean
    FROM public.irradiance
    WHERE station = %(name)s AND time BETWEEN to_timestamp(%(first_s)s) AND to_timestamp(%(last_s)s)
    GROUP BY 1, 2
) AS binned
GROUP BY component

-- report_readings --
SELECT date_part('epoch', time),
       max(value_w_m2) FILTER (WHERE component = 'ghi') AS ghi,
       max(value_w_m2) FILTER (WHERE component = 'dni') AS dni,
       max(value_w_m2) FILTER (WHERE component = 'dhi') AS dhi,
       max(is_usable::integer) FILTER (WHERE component = 'ghi') AS ghi_is_usable,
       max(is_usable::integer) FILTER (WHERE component = 'dni') AS dni_is_usable,
       max(is_usable::integer) FILTER (WHERE component = 'dhi') AS dhi_is_usable
FROM public.measurements
WHERE station = %(name)s AND time BETWEEN to_timestamp(%(first_s)s) AND to_timestamp(%(last_s)s)
  AND mod(date_part('epoch', time)::bigint / %(step_s)s, %(every)s) = 0
GROUP BY time

-- report_faults --
SELECT kind, component, start_time, end_time, detail FROM public.faults
WHERE station = %(name)s AND end_time >= to_timestamp(%(first_s)s) AND start_time <= to_timestamp(%(last_s)s)
ORDER BY kind = 'outage', start_time DESC

-- report_open_gaps --
SELECT reason, count(*) AS gaps, sum(steps - filled_steps) AS steps,
       string_agg(DISTINCT component, ', ') AS components, min(start_time) AS first_time, max(end_time) AS last_time
FROM public.gaps
WHERE station = %(name)s AND reason IS NOT NULL
  AND end_time >= to_timestamp(%(first_s)s) AND start_time <= to_timestamp(%(last_s)s)
GROUP BY reason ORDER BY steps DESC

-- report_input_problems --
SELECT file, NULL::integer AS line, 'not read: ' || refusal AS problem
FROM public.files WHERE station = %(name)s AND is_current AND refusal IS NOT NULL
UNION ALL
SELECT file, NULL, unnest(warnings) FROM public.files WHERE station = %(name)s AND is_current
UNION ALL
(SELECT file, line, reason || ': ' || left(text, 80) FROM public.rejected_lines
 WHERE station = %(name)s AND is_current ORDER BY file_id DESC, line LIMIT 200)
UNION ALL
(SELECT other_file, other_line,
        format('%%s of %%s conflicts with %%s in %%s, line %%s', component, other_value, kept_value, kept_file, kept_line)
 FROM public.conflicts WHERE station = %(name)s ORDER BY time DESC LIMIT 200)
