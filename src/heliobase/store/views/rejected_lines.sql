-- A line that could not be read.
SELECT
    station.name AS station,  -- station
    file.path || file.member AS file,  -- file
    rejection.line,  -- line
    rejection.reason,  -- reason: What is wrong with it.
    rejection.text,  -- text: Its first 500 characters.
    file.id AS file_id,  -- file_id: The file's version, as in files.
    file.is_current  -- is_current: False once the file has been edited or overwritten.
FROM rejection
JOIN station ON station.id = rejection.station_id
JOIN file ON file.station_id = rejection.station_id AND file.id = rejection.file_id
WHERE rejection.channel IS NULL
