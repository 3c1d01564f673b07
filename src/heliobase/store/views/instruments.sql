-- An entry of a station's instrument history, as configured when it was last run.
SELECT
    station.name AS station,  -- station
    entry ->> 'kind' AS kind,  -- kind: calibration, clock, shadow_ring or not_installed.
    entry #>> '{settings,component}' AS component,  -- component: The component it applies to, if it names one.
    to_timestamp((entry ->> 'first_s')::bigint) AS start_time,  -- start_time: Its first moment; in 1697 if it has no start.
    to_timestamp((entry ->> 'last_s')::bigint) AS end_time,  -- end_time: Its last moment; in 2242 if it has no end.
    entry #>> '{settings,sensor}' AS sensor,  -- sensor: The sensor that a calibration names.
    entry -> 'settings' AS settings  -- settings: The entry's keys; durations are in seconds.
FROM station, jsonb_array_elements(state -> 'history') AS entry
