CREATE TABLE heliobase_store.piece (
    start BIGINT NOT NULL,
    copy_id INTEGER NOT NULL,
    size INTEGER NOT NULL,
    packed BYTEA NOT NULL,
    station_id SMALLINT NOT NULL,
    PRIMARY KEY (station_id, copy_id, start)
);
COMMENT ON TABLE heliobase_store.piece IS
    'Part of a stored copy of a file: its bytes from `start`, as one Zstandard frame.';
ALTER TABLE heliobase_store.piece ALTER COLUMN packed SET STORAGE EXTERNAL;

ALTER TABLE heliobase_store.file
    ADD COLUMN copy_id INTEGER,
    ADD COLUMN copy_bytes BIGINT,
    ADD COLUMN stray_s BIGINT,
    ADD COLUMN copy_sha256 TEXT,
    ADD COLUMN stale TEXT,
    ADD COLUMN reader_version INTEGER NOT NULL DEFAULT 0,
    ADD COLUMN rejected_cells INTEGER NOT NULL DEFAULT 0;

-- The runs that retired a block and brought it back, by turns.
ALTER TABLE heliobase_store.block ADD COLUMN turns INTEGER[];
UPDATE heliobase_store.block SET turns = ARRAY[retired_by_run_id] WHERE retired_by_run_id IS NOT NULL;

ALTER TABLE heliobase_store.rejection ADD COLUMN channel TEXT;
COMMENT ON TABLE heliobase_store.rejection IS
    'A line that could not be read, or its cell for one `channel`.';

ALTER TABLE heliobase_store.mark
    ADD COLUMN part INTEGER NOT NULL DEFAULT 0,
    ADD COLUMN file_id INTEGER,
    ADD COLUMN first_line INTEGER,
    ADD COLUMN last_line INTEGER;
ALTER TABLE heliobase_store.mark DROP CONSTRAINT mark_pkey;
ALTER TABLE heliobase_store.mark ADD CONSTRAINT mark_pkey PRIMARY KEY (station_id, id, part);
COMMENT ON TABLE heliobase_store.mark IS
    'The operator''s verdict on a period; in several parts if it has several periods or components.';
