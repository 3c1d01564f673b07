ALTER TABLE heliobase_store.estimate
    DROP COLUMN day_half_width,
    DROP COLUMN lasting_half_width,
    DROP COLUMN reference;

DROP TABLE heliobase_store.trusted_day, heliobase_store.adapted_day;
