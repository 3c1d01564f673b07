-- A line that could not be read, or one cell of a line that otherwise was.
SELECT
    station.name AS station,  -- station
    file.path || file.member AS file,  -- file
    rejection.line,  -- line
    rejection.reason,  -- reason: What is wrong with it.
    rejection.text,  -- text: Its first 500 characters.
    file.id AS file_id,  -- file_id: The file's version, as in files.
    file.is_current,  -- is_current: False once the file has been edited or overwritten.
    rejection.channel AS component  -- component: The one reading that was lost; NULL if the whole line was.
FROM rejection
JOIN station ON station.id = rejection.station_id
JOIN file ON file.station_id = rejection.station_id AND file.id = rejection.file_id
