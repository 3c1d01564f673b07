-- A day's energy, from totals that aggregate has materialized.
SELECT
    station.name AS station,  -- station
    total.day AS day,  -- day: The station's date.
    total.component,  -- component
    total.energy AS energy_j_m2,  -- energy_j_m2
    total.energy / 1e6 AS energy_mj_m2,  -- energy_mj_m2
    total.energy / 3.6e6 AS energy_kwh_m2,  -- energy_kwh_m2
    total.partial_energy AS partial_energy_j_m2,  -- partial_energy_j_m2
    total.coverage,  -- coverage
    total.synthetic_fraction,  -- synthetic_fraction
    total.uncertainty AS uncertainty_j_m2,  -- uncertainty_j_m2
    total.method,  -- method: integrated (from irradiance), daily_record, or the sunshine model's name.
    total.method NOT IN ('integrated', 'daily_record') AS is_synthetic  -- is_synthetic: The total itself is a sunshine model's estimate.
FROM day_total AS total
JOIN station ON station.id = total.station_id
