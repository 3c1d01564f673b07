DROP TABLE heliobase_store.acknowledgement;
