-- A reading present in a file, good or bad.
SELECT
    station.name AS station,  -- station
    sample.time,  -- time
    reading.component,  -- component
    reading.raw AS raw_value,  -- raw_value: The number in the file.
    CASE WHEN coalesce(reading.flags, 0) & 16 = 0 THEN coalesce(reading.value, reading.raw)
    END AS value_w_m2,  -- value_w_m2: After units and calibration; NULL for a voltage with no sensitivity.
    CASE WHEN reading.flags IS NULL THEN '{}' ELSE
        ARRAY(SELECT name FROM flag WHERE name NOT IN ('unusable', 'in_doubt') AND bit & reading.flags <> 0 ORDER BY bit)
    END AS flags,  -- flags: The names of the tests it fails, and of the operator's marks.
    coalesce(reading.flags, 0) & 1 = 0 AS is_usable,  -- is_usable: Whether it reaches irradiance and the energy totals.
    reading.network_flag,  -- network_flag: The network's own quality code, where the format has one.
    file.path || file.member AS file,  -- file
    coalesce(reading.line, sample.line) AS line,  -- line
    coalesce(reading.flags & (SELECT bit FROM flag WHERE name = 'in_doubt'), 0) <> 0 AS is_suspect,  -- is_suspect: Whether a fault puts it in doubt, though it is used.
    coalesce(reading.file_id, sample.file_id) AS file_id,  -- file_id: The file's version, as in files.
    file.step_s,  -- step_s: The step of its file, in seconds.
    file.is_instant  -- is_instant: Whether it is an instant, and not the mean of the step that ends at time.
FROM sample
JOIN station ON station.id = sample.station_id
CROSS JOIN LATERAL (VALUES
    ('ghi', ghi_raw, ghi_value, ghi_flags, ghi_network_flag, ghi_file_id, ghi_line),
    ('dni', dni_raw, dni_value, dni_flags, dni_network_flag, dni_file_id, dni_line),
    ('dhi', dhi_raw, dhi_value, dhi_flags, dhi_network_flag, dhi_file_id, dhi_line)
) AS reading (component, raw, value, flags, network_flag, file_id, line)
LEFT JOIN file
    ON file.station_id = sample.station_id AND file.id = coalesce(reading.file_id, sample.file_id)
WHERE reading.raw IS NOT NULL
