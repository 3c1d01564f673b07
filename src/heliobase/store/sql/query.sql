-- give_up_being_superuser --
-- A superuser's SELECT can call functions that write files. Not on Citus, which logs in to its
-- workers as the current role, and this one cannot log in.
SELECT set_config('role', 'pg_read_all_data', true)
WHERE current_setting('is_superuser') = 'on' AND NOT EXISTS (SELECT FROM pg_extension WHERE extname = 'citus')
