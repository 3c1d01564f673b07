-- select_findings --
SELECT kind, component, date_part('epoch', time)::bigint AS start_s,
       date_part('epoch', end_time)::bigint AS end_s, value
FROM finding WHERE station_id = %(station_id)s AND time >= to_timestamp(%(since_s)s)
ORDER BY time, kind, component

-- select_faults --
SELECT kind, component, date_part('epoch', time)::bigint AS start_s,
       date_part('epoch', end_time)::bigint AS end_s, detail, magnitude
FROM fault WHERE station_id = %(station_id)s ORDER BY time

-- delete_later_faults --
DELETE FROM fault WHERE station_id = %(station_id)s AND time > to_timestamp(%(after_s)s)
