ALTER TABLE heliobase_store.file ADD COLUMN reference TEXT;

CREATE TABLE heliobase_store.reference_sample (
    time TIMESTAMP WITH TIME ZONE NOT NULL,
    ghi DOUBLE PRECISION,
    dni DOUBLE PRECISION,
    dhi DOUBLE PRECISION,
    step_s INTEGER NOT NULL,
    file_id INTEGER NOT NULL,
    line INTEGER NOT NULL,
    reference TEXT NOT NULL,
    station_id SMALLINT NOT NULL
);
CREATE INDEX reference_sample_key ON heliobase_store.reference_sample (station_id, time);
COMMENT ON TABLE heliobase_store.reference_sample IS 'A row per stamp of a reference, in W/m².';
