-- delete_stamps --
DELETE FROM {table}
WHERE station_id = %(station_id)s AND time > to_timestamp(%(after_s)s) AND time <= to_timestamp(%(until_s)s)

-- delete_days --
DELETE FROM {table}
WHERE station_id = %(station_id)s
  AND day BETWEEN date '1970-01-01' + %(first)s::integer AND date '1970-01-01' + %(last)s::integer

-- delete_displaced_estimates --
-- An estimate gives way at once to a usable reading, without waiting for the next correction.
DELETE FROM estimate
WHERE station_id = %(station_id)s AND time > to_timestamp(%(after_s)s) AND time <= to_timestamp(%(until_s)s)
  AND (
      SELECT CASE component
          WHEN 'ghi' THEN ghi_raw IS NOT NULL AND coalesce(ghi_flags, 0) & 1 = 0
          WHEN 'dni' THEN dni_raw IS NOT NULL AND coalesce(dni_flags, 0) & 1 = 0
          WHEN 'dhi' THEN dhi_raw IS NOT NULL AND coalesce(dhi_flags, 0) & 1 = 0
      END
      FROM sample WHERE sample.station_id = estimate.station_id AND sample.time = estimate.time
  )

-- select_estimates --
SELECT component, date_part('epoch', time)::bigint AS time_s, value, half_width
FROM estimate
WHERE station_id = %(station_id)s AND time BETWEEN to_timestamp(%(first_s)s) AND to_timestamp(%(last_s)s)
ORDER BY time

-- total_months --
-- A day that is outside the record counts as missing, with the mean length of the others.
INSERT INTO month_total (
    station_id, day, component, energy, scaled_energy, partial_energy, coverage,
    synthetic_fraction, uncertainty, complete_days, missing_days
)
SELECT %(station_id)s, month, component,
       CASE WHEN complete = days THEN total END,
       CASE WHEN complete = days THEN total WHEN days - complete < 10 THEN total / complete * days END,
       partial, coalesce(covered_h / nullif(mean_length_h * days, 0), 1),
       coalesce(synthetic / nullif(known, 0), 0), uncertainty, complete, days - complete
FROM (
    -- Summed as numerics, so that the order of the rows cannot show in the last digit.
    SELECT date_trunc('month', day)::date AS month, component, count(energy) AS complete,
           sum(energy::numeric) AS total, sum(partial_energy::numeric) AS partial,
           sum((coverage * length_h)::numeric) AS covered_h, avg(length_h::numeric) AS mean_length_h,
           sum(coalesce(energy, partial_energy)::numeric) AS known,
           sum((coalesce(energy, partial_energy) * synthetic_fraction)::numeric) AS synthetic,
           sqrt(sum((uncertainty ^ 2)::numeric)) AS uncertainty
    FROM day_total CROSS JOIN LATERAL (
        SELECT length_h FROM solar_day WHERE station_id = day_total.station_id AND day = day_total.day LIMIT 1
    ) AS solar_day
    WHERE station_id = %(station_id)s
      AND day BETWEEN date '1970-01-01' + %(first)s::integer AND date '1970-01-01' + %(last)s::integer
    GROUP BY 1, 2
) AS summed
CROSS JOIN LATERAL (SELECT (month + interval '1 month')::date - month AS days) AS length

-- may_analyse --
SELECT pg_has_role(relowner, 'usage') FROM pg_class WHERE oid = 'sample'::regclass

-- sample_lightly --
SET LOCAL default_statistics_target = 10

-- analyse --
ANALYZE (SKIP_LOCKED) station, file, sample (station_id, time), estimate (station_id, time, component),
    hour_total (station_id, time), day_total (station_id, day), month_total (station_id, day)
