-- A reading that differs from the one that stands for the same time.
SELECT
    station.name AS station,  -- station
    conflict.time,  -- time
    conflict.component,  -- component: ghi, dni or dhi; for daily records, sunshine or daily_ghi.
    conflict.kept_value,  -- kept_value: The number that stands, as in its file.
    kept.path || kept.member AS kept_file,  -- kept_file: Its file.
    conflict.kept_line,  -- kept_line: Its line.
    conflict.other_value,  -- other_value: The number that does not stand.
    other.path || other.member AS other_file,  -- other_file: Its file.
    conflict.other_line,  -- other_line: Its line.
    conflict.kept_file_id,  -- kept_file_id: The version of the kept file, as in files.
    conflict.other_file_id  -- other_file_id: The version of the other file.
FROM conflict
JOIN station ON station.id = conflict.station_id
JOIN file AS kept ON kept.station_id = conflict.station_id AND kept.id = conflict.kept_file_id
JOIN file AS other ON other.station_id = conflict.station_id AND other.id = conflict.other_file_id
