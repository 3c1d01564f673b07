-- A period that the operator marked bad or good. A mark of two components, or whose readings a correction has moved apart, has several rows.
SELECT
    station.name AS station,  -- station
    mark.id AS mark_id,  -- mark_id: The number to withdraw it by, which is that of the run that made it.
    mark.verdict,  -- verdict: bad or good. Where marks overlap, the later one holds.
    mark.component,  -- component: The component marked; NULL for all.
    mark.first_time AS start_time,  -- start_time: The first moment marked.
    mark.last_time AS end_time,  -- end_time: The last moment marked.
    mark.reason,  -- reason: The operator's reason.
    made.started_at AS marked_at,  -- marked_at: When it was made.
    withdrawn.started_at AS withdrawn_at,  -- withdrawn_at: When it was withdrawn; NULL while it holds.
    mark.file_id,  -- file_id: If a correction has brought other readings into the period, the file whose readings alone are marked.
    mark.first_line,  -- first_line: The first of that file's lines that is marked.
    mark.last_line  -- last_line: The last.
FROM mark
JOIN station ON station.id = mark.station_id
JOIN run AS made ON made.id = mark.id
LEFT JOIN run AS withdrawn ON withdrawn.id = mark.withdrawn_by_run_id
