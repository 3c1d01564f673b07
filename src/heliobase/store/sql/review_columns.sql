-- review_steps --
-- Each statement here gives a key, and then columns packed as float8, with NaN for NULL.
SELECT component,
       string_agg(float8send(date_part('epoch', time)), '') AS time,
       string_agg(float8send(value_w_m2), '') AS value,
       string_agg(float8send(half_width), '') AS half_width,
       string_agg(float8send(state), '') AS state
FROM (
    SELECT component, time, value_w_m2, 0::float8 AS half_width,
           CASE WHEN NOT is_usable THEN 2 WHEN is_suspect THEN 1 ELSE 0 END AS state
    FROM public.measurements
    WHERE station = %(name)s AND time BETWEEN to_timestamp(%(first_s)s) AND to_timestamp(%(last_s)s)
      AND value_w_m2 IS NOT NULL
    UNION ALL
    SELECT component, time, value_w_m2, uncertainty_w_m2, 3
    FROM public.estimates
    WHERE station = %(name)s AND time BETWEEN to_timestamp(%(first_s)s) AND to_timestamp(%(last_s)s)
) AS step
GROUP BY component

-- review_hours --
SELECT component,
       string_agg(float8send(date_part('epoch', hour) + 3600), '') AS time,
       string_agg(float8send(coalesce(energy_j_m2 / 3600, 'NaN')), '') AS value,
       string_agg(float8send(coalesce(min_w_m2, 'NaN')), '') AS low,
       string_agg(float8send(coalesce(max_w_m2, 'NaN')), '') AS high,
       string_agg(float8send(coalesce(uncertainty_j_m2 / 3600, 'NaN')), '') AS half_width,
       string_agg(float8send(coalesce(synthetic_fraction, 'NaN')), '') AS synthetic,
       string_agg(float8send(coalesce(suspect_fraction, 'NaN')), '') AS suspect,
       string_agg(float8send(coalesce(max_unusable_w_m2, 'NaN')), '') AS unusable
FROM public.energy_hourly
WHERE station = %(name)s AND hour >= to_timestamp(%(first_s)s - 3600) AND hour < to_timestamp(%(last_s)s)
GROUP BY component

-- review_days --
SELECT component,
       string_agg(float8send(date_part('epoch', day + 1) - %(offset_s)s), '') AS time,
       string_agg(float8send(coalesce(best_energy_j_m2 / 86400, 'NaN')), '') AS value,
       string_agg(float8send(coalesce(min_w_m2, 'NaN')), '') AS low,
       string_agg(float8send(coalesce(max_w_m2, 'NaN')), '') AS high,
       string_agg(float8send(coalesce(best_uncertainty_j_m2 / 86400, 'NaN')), '') AS half_width,
       string_agg(float8send(coalesce(best_synthetic_fraction, 'NaN')), '') AS synthetic,
       string_agg(float8send(coalesce(suspect_fraction, 'NaN')), '') AS suspect,
       string_agg(float8send(coalesce(max_unusable_w_m2, 'NaN')), '') AS unusable
FROM public.energy_daily
WHERE station = %(name)s AND day BETWEEN %(first_day)s AND %(last_day)s
GROUP BY component

-- review_references --
-- With a margin, so that a daily series still crosses a view of some hours.
SELECT component || ' ' || reference AS key,
       string_agg(float8send(date_part('epoch', time)), '') AS time,
       string_agg(float8send(value_w_m2), '') AS value,
       float8send(max(step_s)) AS step_s
FROM public.reference_irradiance
WHERE station = %(name)s
  AND time BETWEEN to_timestamp(%(first_s)s - 86400) AND to_timestamp(%(last_s)s + 2 * 86400)
GROUP BY component, reference

-- review_map --
SELECT component,
       string_agg(float8send(date_part('epoch', hour)), '') AS start,
       string_agg(float8send(energy_j_m2 / 3600), '') AS value
FROM public.energy_hourly
WHERE station = %(name)s AND component = %(component)s AND energy_j_m2 IS NOT NULL
  AND hour >= to_timestamp(%(first_s)s - 3600) AND hour < to_timestamp(%(last_s)s + 3600)
GROUP BY component

-- review_shares --
SELECT component,
       string_agg(float8send(date_part('epoch', day)), '') AS day_s,
       string_agg(float8send(coalesce(synthetic_fraction, 0) * coverage), '') AS synthetic,
       string_agg(float8send(coalesce(suspect_fraction, 0)), '') AS suspect,
       string_agg(float8send(CASE WHEN energy_j_m2 IS NULL THEN 1 - coverage ELSE 0 END), '') AS missing
FROM public.energy_daily
WHERE station = %(name)s AND component = %(component)s AND day BETWEEN %(first_day)s AND %(last_day)s
GROUP BY component

-- review_soundness --
SELECT component,
       string_agg(float8send(date_part('epoch', day)), '') AS day_s,
       string_agg(float8send(coalesce(energy_j_m2, 'NaN')), '') AS energy,
       string_agg(float8send(least(
           1, 1 - coverage + coalesce(synthetic_fraction, 0) + coalesce(suspect_fraction, 0)
       )), '') AS unsound
FROM public.energy_daily WHERE station = %(name)s
GROUP BY component
