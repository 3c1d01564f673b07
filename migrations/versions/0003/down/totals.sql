ALTER TABLE heliobase_store.hour_total
    DROP COLUMN ghi_suspect,
    DROP COLUMN dni_suspect,
    DROP COLUMN dhi_suspect,
    DROP COLUMN ghi_min,
    DROP COLUMN dni_min,
    DROP COLUMN dhi_min,
    DROP COLUMN ghi_max,
    DROP COLUMN dni_max,
    DROP COLUMN dhi_max,
    DROP COLUMN ghi_max_unusable,
    DROP COLUMN dni_max_unusable,
    DROP COLUMN dhi_max_unusable;

ALTER TABLE heliobase_store.day_total
    DROP COLUMN lasting,
    DROP COLUMN open_share,
    DROP COLUMN suspect_fraction,
    DROP COLUMN min,
    DROP COLUMN max,
    DROP COLUMN max_unusable;

ALTER TABLE heliobase_store.month_total
    DROP COLUMN best_energy,
    DROP COLUMN best_uncertainty,
    DROP COLUMN best_synthetic_fraction,
    DROP COLUMN suspect_fraction,
    DROP COLUMN known_energy,
    DROP COLUMN lasting,
    DROP COLUMN best_lasting,
    DROP COLUMN daytime_h,
    DROP COLUMN starts_in_outage,
    DROP COLUMN ends_in_outage;

DROP TABLE heliobase_store.best_day, heliobase_store.year_total;
