-- An hour's energy, from totals that aggregate has materialized.
SELECT
    station.name AS station,  -- station
    hour_total.time AS hour,  -- hour: The start of the station's hour.
    total.component,  -- component
    CASE WHEN is_complete THEN energy END AS energy_j_m2,  -- energy_j_m2
    CASE WHEN is_complete THEN energy / 1e6 END AS energy_mj_m2,  -- energy_mj_m2
    CASE WHEN is_complete THEN energy / 3.6e6 END AS energy_kwh_m2,  -- energy_kwh_m2
    CASE WHEN coverage > 0 THEN energy END AS partial_energy_j_m2,  -- partial_energy_j_m2
    total.coverage,  -- coverage
    total.synthetic AS synthetic_fraction,  -- synthetic_fraction
    total.uncertainty AS uncertainty_j_m2,  -- uncertainty_j_m2
    coalesce(total.suspect, 0)::numeric::float8 AS suspect_fraction,  -- suspect_fraction
    total.min::numeric::float8 AS min_w_m2,  -- min_w_m2: The lowest value, measured or estimated.
    total.max::numeric::float8 AS max_w_m2,  -- max_w_m2: The highest.
    total.max_unusable::numeric::float8 AS max_unusable_w_m2  -- max_unusable_w_m2: The highest reading that is unusable; NULL if there is none.
FROM hour_total
JOIN station ON station.id = hour_total.station_id
CROSS JOIN LATERAL (VALUES
    ('ghi', ghi_energy, ghi_coverage, ghi_synthetic, ghi_uncertainty, ghi_is_complete, ghi_suspect, ghi_min, ghi_max, ghi_max_unusable),
    ('dni', dni_energy, dni_coverage, dni_synthetic, dni_uncertainty, dni_is_complete, dni_suspect, dni_min, dni_max, dni_max_unusable),
    ('dhi', dhi_energy, dhi_coverage, dhi_synthetic, dhi_uncertainty, dhi_is_complete, dhi_suspect, dhi_min, dhi_max, dhi_max_unusable)
) AS total (component, energy, coverage, synthetic, uncertainty, is_complete, suspect, min, max, max_unusable)
WHERE total.energy IS NOT NULL
