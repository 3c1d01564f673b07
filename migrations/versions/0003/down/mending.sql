DROP TABLE heliobase_store.piece;

UPDATE heliobase_store.file SET sha256 = NULL, read_bytes = 0 WHERE settings IS NULL;
ALTER TABLE heliobase_store.file
    DROP COLUMN copy_id,
    DROP COLUMN copy_bytes,
    DROP COLUMN stray_s,
    DROP COLUMN copy_sha256,
    DROP COLUMN stale,
    DROP COLUMN reader_version,
    DROP COLUMN rejected_cells;

ALTER TABLE heliobase_store.block DROP COLUMN turns;

DELETE FROM heliobase_store.rejection WHERE channel IS NOT NULL;
ALTER TABLE heliobase_store.rejection DROP COLUMN channel;
COMMENT ON TABLE heliobase_store.rejection IS 'A line that could not be read.';

DELETE FROM heliobase_store.mark WHERE part > 0;
ALTER TABLE heliobase_store.mark DROP CONSTRAINT mark_pkey;
ALTER TABLE heliobase_store.mark
    DROP COLUMN part,
    DROP COLUMN file_id,
    DROP COLUMN first_line,
    DROP COLUMN last_line;
ALTER TABLE heliobase_store.mark ADD CONSTRAINT mark_pkey PRIMARY KEY (station_id, id);
COMMENT ON TABLE heliobase_store.mark IS 'The operator''s verdict on a period.';
