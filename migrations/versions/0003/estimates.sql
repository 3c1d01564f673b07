ALTER TABLE heliobase_store.estimate
    ADD COLUMN day_half_width DOUBLE PRECISION,
    ADD COLUMN lasting_half_width DOUBLE PRECISION,
    ADD COLUMN reference TEXT;

CREATE TABLE heliobase_store.trusted_day (
    ghi DOUBLE PRECISION,
    dni DOUBLE PRECISION,
    dhi DOUBLE PRECISION,
    day DATE NOT NULL,
    station_id SMALLINT NOT NULL,
    PRIMARY KEY (station_id, day)
);
COMMENT ON TABLE heliobase_store.trusted_day IS 'The share of a day''s daytime with a reading that is usable and not in doubt. NULL for a component that was not being recorded.';

CREATE TABLE heliobase_store.adapted_day (
    day DATE NOT NULL,
    station_id SMALLINT NOT NULL,
    PRIMARY KEY (station_id, day)
);
COMMENT ON TABLE heliobase_store.adapted_day IS 'A day whose estimates are adapted to the weeks around it.';
