-- The earlier schema would take a reference's files for the station's own.
DELETE FROM heliobase_store.block WHERE (station_id, file_id) IN
    (SELECT station_id, id FROM heliobase_store.file WHERE reference IS NOT NULL);
DELETE FROM heliobase_store.rejection WHERE (station_id, file_id) IN
    (SELECT station_id, id FROM heliobase_store.file WHERE reference IS NOT NULL);
DELETE FROM heliobase_store.file WHERE reference IS NOT NULL;
ALTER TABLE heliobase_store.file DROP COLUMN reference;
DROP TABLE heliobase_store.reference_sample;
