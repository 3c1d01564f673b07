ALTER TABLE heliobase_store.file ADD COLUMN reference TEXT;
