-- has_citus --
SELECT EXISTS (SELECT FROM pg_extension WHERE extname = 'citus')

-- is_distributed --
SELECT EXISTS (SELECT FROM pg_dist_partition WHERE logicalrelid = to_regclass(%(table)s))

-- replicate_table --
SELECT create_reference_table({table})
WHERE NOT EXISTS (SELECT FROM pg_dist_partition WHERE logicalrelid = {table}::regclass);

-- distribute_table --
SELECT create_distributed_table({table}, 'station_id', colocate_with => {beside})
WHERE NOT EXISTS (SELECT FROM pg_dist_partition WHERE logicalrelid = {table}::regclass);

-- use_one_connection_a_worker --
-- Citus otherwise refuses a transaction that changes sharded tables, shared ones and views.
-- Without Citus, the setting is accepted and means nothing.
SET LOCAL citus.multi_shard_modify_mode = 'sequential';
