-- An episode found by the checks.
SELECT
    station.name AS station,  -- station
    fault.kind,  -- kind: tracker_off, clock_shift, stuck, closure_drift, outage or swapped_columns.
    fault.component,  -- component: The component at fault; NULL if all are, or if that is not known.
    fault.time AS start_time,  -- start_time
    fault.end_time,  -- end_time
    fault.detail,  -- detail: What was seen, and what to do about it.
    fault.magnitude  -- magnitude: Minutes ahead of the sun, percent off closure, hours of daylight lost, or the stuck value.
FROM fault
JOIN station ON station.id = fault.station_id
