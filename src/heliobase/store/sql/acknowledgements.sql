-- select_faults_to_acknowledge --
SELECT kind, component, start_time, end_time FROM public.faults
WHERE station = %(name)s AND acknowledgement_id IS NULL
  AND end_time >= to_timestamp(%(first_s)s) AND start_time <= to_timestamp(%(last_s)s)
  AND (cardinality(%(kinds)s::text[]) = 0 OR kind = ANY (%(kinds)s::text[]))
  AND (%(components)s::text[] IS NULL OR array_position(%(components)s::text[], component) > 0)
UNION ALL
SELECT 'open_gaps', NULL, min(start_time), max(end_time) FROM public.gaps
WHERE 'open_gaps' = ANY (%(kinds)s::text[]) AND station = %(name)s AND filled_steps < steps
  AND end_time >= to_timestamp(%(first_s)s) AND start_time <= to_timestamp(%(last_s)s)
HAVING count(*) > 0

-- insert_acknowledgement --
INSERT INTO acknowledgement (station_id, id, kind, component, first_time, last_time, note)
VALUES (%(station_id)s, %(run_id)s, %(kind)s, %(component)s, %(start_time)s, %(end_time)s, %(note)s)

-- select_station_of_acknowledgement --
SELECT station FROM public.acknowledgements
WHERE acknowledgement_id = %(id)s AND withdrawn_at IS NULL LIMIT 1

-- withdraw_acknowledgement --
UPDATE acknowledgement SET withdrawn_by_run_id = %(run_id)s
WHERE station_id = %(station_id)s AND id = %(id)s AND withdrawn_by_run_id IS NULL
