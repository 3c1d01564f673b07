ALTER TABLE heliobase_store.hour_total
    ADD COLUMN ghi_suspect REAL,
    ADD COLUMN dni_suspect REAL,
    ADD COLUMN dhi_suspect REAL,
    ADD COLUMN ghi_min REAL,
    ADD COLUMN dni_min REAL,
    ADD COLUMN dhi_min REAL,
    ADD COLUMN ghi_max REAL,
    ADD COLUMN dni_max REAL,
    ADD COLUMN dhi_max REAL,
    ADD COLUMN ghi_max_unusable REAL,
    ADD COLUMN dni_max_unusable REAL,
    ADD COLUMN dhi_max_unusable REAL;

ALTER TABLE heliobase_store.day_total
    ADD COLUMN lasting DOUBLE PRECISION,
    ADD COLUMN open_share DOUBLE PRECISION,
    ADD COLUMN suspect_fraction DOUBLE PRECISION,
    ADD COLUMN min REAL,
    ADD COLUMN max REAL,
    ADD COLUMN max_unusable REAL;

ALTER TABLE heliobase_store.month_total
    ADD COLUMN best_energy DOUBLE PRECISION,
    ADD COLUMN best_uncertainty DOUBLE PRECISION,
    ADD COLUMN best_synthetic_fraction DOUBLE PRECISION,
    ADD COLUMN suspect_fraction DOUBLE PRECISION,
    ADD COLUMN known_energy DOUBLE PRECISION,
    ADD COLUMN lasting DOUBLE PRECISION,
    ADD COLUMN best_lasting DOUBLE PRECISION,
    ADD COLUMN daytime_h DOUBLE PRECISION,
    ADD COLUMN starts_in_outage BOOLEAN,
    ADD COLUMN ends_in_outage BOOLEAN;

CREATE TABLE heliobase_store.best_day (
    energy DOUBLE PRECISION NOT NULL,
    uncertainty DOUBLE PRECISION NOT NULL,
    lasting DOUBLE PRECISION NOT NULL,
    day DATE NOT NULL,
    component TEXT NOT NULL,
    station_id SMALLINT NOT NULL,
    PRIMARY KEY (station_id, day, component)
);
COMMENT ON TABLE heliobase_store.best_day IS 'The best total of a day that is incomplete, or that lies just outside what was recorded.';

CREATE TABLE heliobase_store.year_total (
    coverage DOUBLE PRECISION NOT NULL,
    energy DOUBLE PRECISION,
    partial_energy DOUBLE PRECISION,
    synthetic_fraction DOUBLE PRECISION,
    uncertainty DOUBLE PRECISION,
    best_energy DOUBLE PRECISION,
    best_uncertainty DOUBLE PRECISION,
    best_synthetic_fraction DOUBLE PRECISION,
    suspect_fraction DOUBLE PRECISION,
    day DATE NOT NULL,
    complete_days INTEGER NOT NULL,
    missing_days INTEGER NOT NULL,
    component TEXT NOT NULL,
    station_id SMALLINT NOT NULL,
    PRIMARY KEY (station_id, day, component)
);
COMMENT ON TABLE heliobase_store.year_total IS 'A year''s energy.';

-- The next run works everything out again; until then, each station shows as pending.
UPDATE heliobase_store.station
SET state = jsonb_set(state, '{unaggregated}', '[[-99421, 99420]]') WHERE state IS NOT NULL;
