-- The best value there is: a usable reading, or else an estimate.
SELECT
    station.name AS station,  -- station
    sample.time,  -- time
    reading.component,  -- component
    reading.value AS value_w_m2,  -- value_w_m2: The irradiance. A reading keeps its small negative offset at night.
    false AS is_synthetic,  -- is_synthetic: Whether it is an estimate.
    'measured' AS method,  -- method: measured, or the estimator's name.
    NULL::float8 AS uncertainty_w_m2  -- uncertainty_w_m2: Half-width of an estimate's 95% interval; NULL for a reading.
FROM sample
JOIN station ON station.id = sample.station_id
CROSS JOIN LATERAL (VALUES
    ('ghi', coalesce(ghi_value, ghi_raw), ghi_flags),
    ('dni', coalesce(dni_value, dni_raw), dni_flags),
    ('dhi', coalesce(dhi_value, dhi_raw), dhi_flags)
) AS reading (component, value, flags)
WHERE reading.value IS NOT NULL AND coalesce(reading.flags, 0) & 1 = 0
UNION ALL
SELECT station, time, component, value_w_m2, true, method, uncertainty_w_m2
FROM public.estimates
