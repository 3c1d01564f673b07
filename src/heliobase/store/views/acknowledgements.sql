-- A fault, or a stretch of open gaps, as it stood when the operator acknowledged it.
SELECT
    station.name AS station,  -- station
    it.id AS acknowledgement_id,  -- acknowledgement_id: The number to withdraw it by, which is that of the run that made it.
    it.kind,  -- kind: The fault's kind, or open_gaps.
    it.component,  -- component: The fault's component, if it has one.
    it.first_time AS start_time,  -- start_time
    it.last_time AS end_time,  -- end_time
    it.note,  -- note: The operator's note.
    made.started_at AS acknowledged_at,  -- acknowledged_at: When it was made.
    withdrawn.started_at AS withdrawn_at  -- withdrawn_at: When it was withdrawn; NULL while it holds.
FROM acknowledgement AS it
JOIN station ON station.id = it.station_id
JOIN run AS made ON made.id = it.id
LEFT JOIN run AS withdrawn ON withdrawn.id = it.withdrawn_by_run_id
