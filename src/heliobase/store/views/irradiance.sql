-- The best value there is: a usable reading, or else an estimate.
SELECT
    station,  -- station
    time,  -- time
    component,  -- component
    value_w_m2,  -- value_w_m2: The irradiance. A reading keeps its small negative offset at night.
    is_synthetic,  -- is_synthetic: Whether it is an estimate.
    method,  -- method: measured, or the estimator's name.
    uncertainty_w_m2  -- uncertainty_w_m2: Half-width of an estimate's 95% interval; NULL for a reading.
FROM (
    /* Citus runs a union on its workers only if each branch has station_id in the same place. */
    SELECT station_id, station.name AS station, time, component, value AS value_w_m2,
           false AS is_synthetic, 'measured' AS method, NULL::float8 AS uncertainty_w_m2
    FROM sample
    JOIN station ON station.id = sample.station_id
    CROSS JOIN LATERAL (VALUES
        ('ghi', coalesce(ghi_value, ghi_raw), ghi_flags),
        ('dni', coalesce(dni_value, dni_raw), dni_flags),
        ('dhi', coalesce(dhi_value, dhi_raw), dhi_flags)
    ) AS reading (component, value, flags)
    WHERE reading.value IS NOT NULL AND coalesce(reading.flags, 0) & 1 = 0
    UNION ALL
    SELECT station_id, station.name, time, component, value, true, method, half_width
    FROM estimate
    JOIN station ON station.id = estimate.station_id
) AS best
