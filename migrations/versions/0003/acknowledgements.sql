CREATE TABLE heliobase_store.acknowledgement (
    first_time TIMESTAMP WITH TIME ZONE NOT NULL,
    last_time TIMESTAMP WITH TIME ZONE NOT NULL,
    id INTEGER NOT NULL,
    withdrawn_by_run_id INTEGER,
    kind TEXT NOT NULL,
    note TEXT NOT NULL,
    component TEXT,
    station_id SMALLINT NOT NULL
);
COMMENT ON TABLE heliobase_store.acknowledgement IS 'A fault as it stood when the operator acknowledged it. One run may acknowledge several.';
CREATE INDEX acknowledgement_key ON heliobase_store.acknowledgement (station_id, id);
