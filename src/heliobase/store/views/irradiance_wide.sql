-- A stamp's best values side by side: the rows of irradiance, with a column for each component.
SELECT
    station,  -- station
    time,  -- time
    ghi,  -- ghi: Global irradiance in W/m²: a usable reading, or else an estimate; NULL if there is neither.
    CASE WHEN ghi IS NOT NULL THEN ghi_method IS NOT NULL END AS ghi_is_synthetic,  -- ghi_is_synthetic: Whether ghi is an estimate.
    CASE WHEN ghi IS NOT NULL THEN coalesce(ghi_method, 'measured') END AS ghi_method,  -- ghi_method: measured, or the estimator's name.
    ghi_uncertainty_w_m2,  -- ghi_uncertainty_w_m2: Half-width of an estimate's 95% interval; NULL for a reading.
    dni,  -- dni: Direct normal irradiance in W/m²: a usable reading, or else an estimate; NULL if there is neither.
    CASE WHEN dni IS NOT NULL THEN dni_method IS NOT NULL END AS dni_is_synthetic,  -- dni_is_synthetic: Whether dni is an estimate.
    CASE WHEN dni IS NOT NULL THEN coalesce(dni_method, 'measured') END AS dni_method,  -- dni_method: measured, or the estimator's name.
    dni_uncertainty_w_m2,  -- dni_uncertainty_w_m2: Half-width of an estimate's 95% interval; NULL for a reading.
    dhi,  -- dhi: Diffuse irradiance in W/m²: a usable reading, or else an estimate; NULL if there is neither.
    CASE WHEN dhi IS NOT NULL THEN dhi_method IS NOT NULL END AS dhi_is_synthetic,  -- dhi_is_synthetic: Whether dhi is an estimate.
    CASE WHEN dhi IS NOT NULL THEN coalesce(dhi_method, 'measured') END AS dhi_method,  -- dhi_method: measured, or the estimator's name.
    dhi_uncertainty_w_m2  -- dhi_uncertainty_w_m2: Half-width of an estimate's 95% interval; NULL for a reading.
FROM (
    /* Three readings without a flag leave no room for an estimate, so most rows need no look-up. */
    SELECT station.name AS station, station_id, time,
           coalesce(ghi_value, ghi_raw) AS ghi, NULL::text AS ghi_method, NULL::float8 AS ghi_uncertainty_w_m2,
           coalesce(dni_value, dni_raw) AS dni, NULL::text AS dni_method, NULL::float8 AS dni_uncertainty_w_m2,
           coalesce(dhi_value, dhi_raw) AS dhi, NULL::text AS dhi_method, NULL::float8 AS dhi_uncertainty_w_m2
    FROM sample
    JOIN station ON station.id = sample.station_id
    WHERE ghi_raw IS NOT NULL AND dni_raw IS NOT NULL AND dhi_raw IS NOT NULL
      AND ghi_flags IS NULL AND dni_flags IS NULL AND dhi_flags IS NULL
    UNION ALL
    SELECT station.name, station_id, time, ghi, NULL, NULL, dni, NULL, NULL, dhi, NULL, NULL
    FROM sample
    JOIN station ON station.id = sample.station_id
    CROSS JOIN LATERAL (SELECT
        CASE WHEN coalesce(ghi_flags, 0) & 1 = 0 THEN coalesce(ghi_value, ghi_raw) END AS ghi,
        CASE WHEN coalesce(dni_flags, 0) & 1 = 0 THEN coalesce(dni_value, dni_raw) END AS dni,
        CASE WHEN coalesce(dhi_flags, 0) & 1 = 0 THEN coalesce(dhi_value, dhi_raw) END AS dhi
    ) AS usable
    WHERE (ghi_raw IS NULL OR dni_raw IS NULL OR dhi_raw IS NULL
           OR ghi_flags IS NOT NULL OR dni_flags IS NOT NULL OR dhi_flags IS NOT NULL)
      AND coalesce(ghi, dni, dhi) IS NOT NULL
      AND NOT EXISTS (
          SELECT FROM estimate WHERE estimate.station_id = sample.station_id AND estimate.time = sample.time
      )
    UNION ALL
    SELECT station.name, estimate.station_id, estimate.time,
           coalesce(max(value) FILTER (WHERE component = 'ghi'), max(ghi)),
           max(method) FILTER (WHERE component = 'ghi'), max(half_width) FILTER (WHERE component = 'ghi'),
           coalesce(max(value) FILTER (WHERE component = 'dni'), max(dni)),
           max(method) FILTER (WHERE component = 'dni'), max(half_width) FILTER (WHERE component = 'dni'),
           coalesce(max(value) FILTER (WHERE component = 'dhi'), max(dhi)),
           max(method) FILTER (WHERE component = 'dhi'), max(half_width) FILTER (WHERE component = 'dhi')
    FROM estimate
    JOIN station ON station.id = estimate.station_id
    LEFT JOIN LATERAL (
        SELECT
            CASE WHEN coalesce(ghi_flags, 0) & 1 = 0 THEN coalesce(ghi_value, ghi_raw) END AS ghi,
            CASE WHEN coalesce(dni_flags, 0) & 1 = 0 THEN coalesce(dni_value, dni_raw) END AS dni,
            CASE WHEN coalesce(dhi_flags, 0) & 1 = 0 THEN coalesce(dhi_value, dhi_raw) END AS dhi
        FROM sample WHERE sample.station_id = estimate.station_id AND sample.time = estimate.time LIMIT 1
    ) AS usable ON true
    GROUP BY station.name, estimate.station_id, estimate.time
) AS stamp
