-- A run of daytime steps without a usable reading, within one day's daylight.
SELECT
    station.name AS station,  -- station
    gap.component,  -- component
    gap.time AS start_time,  -- start_time
    gap.end_time,  -- end_time
    gap.steps,  -- steps: How many steps it spans.
    gap.filled_steps,  -- filled_steps: How many of them have an estimate.
    gap.cause,  -- cause: absent (no line), missing (a line without the value) or unusable; several are joined by +.
    gap.method,  -- method: The estimator that filled most of it.
    gap.reason  -- reason: Why it stayed open, wholly or in part; NULL if it is filled.
FROM gap
JOIN station ON station.id = gap.station_id
