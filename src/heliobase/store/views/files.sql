-- A version of a file as one source read it. The eight counts after lines add up to it.
SELECT
    station.name AS station,  -- station
    file.id AS file_id,  -- file_id: The version's number within the station.
    file.path || file.member AS file,  -- file
    file.is_current,  -- is_current: False once the file has been edited or overwritten; its readings still stand.
    file.format,  -- format: The format it was read as.
    file.refusal,  -- refusal: Why the latest attempt to read it failed, if it did.
    file.warnings,  -- warnings: What was assumed or noticed while reading it.
    file.lines,  -- lines: Lines read.
    coalesce(counted.stored, 0) AS stored_lines,  -- stored_lines: Lines with a reading that stands.
    coalesce(counted.repeated, 0) AS repeated_lines,  -- repeated_lines: Lines whose readings were all there already.
    coalesce(counted.conflicting, 0) AS conflicting_lines,  -- conflicting_lines: Lines with a reading that differs from the one that stands.
    coalesce(counted.empty, 0) + file.header_lines AS empty_lines,  -- empty_lines: Headers, blank lines, and stamps whose readings are all missing.
    file.foreign_lines,  -- foreign_lines: Not ours: another array or record, or outside the source's period.
    file.rejected_lines,  -- rejected_lines: Lines lost whole; listed in rejected_lines.
    file.waiting_lines,  -- waiting_lines: An unfinished last line, left for the next run.
    coalesce(retired.row_count, 0) AS undone_lines,  -- undone_lines: Lines whose import was undone or replaced.
    file.first_run_id,  -- first_run_id: The run that first read it.
    file.run_id,  -- run_id: The run that last read it.
    CASE WHEN file.settings IS NOT NULL THEN file.sha256 END AS sha256,  -- sha256: The SHA-256 of the unpacked content that was read.
    file.reference,  -- reference: The reference that it belongs to; NULL for the station's own readings.
    file.rejected_cells,  -- rejected_cells: Readings lost from lines that were otherwise read; listed in rejected_lines, with their component.
    file.copy_id IS NOT NULL AS has_bytes,  -- has_bytes: Whether its bytes are stored, so that it can be read again and written back.
    CASE WHEN counted.stored IS NOT NULL THEN file.stale END AS stale,  -- stale: The settings that have changed since it was read, and cannot be applied without its bytes.
    nullif(file.step_s, 0) AS step_s,  -- step_s: The step of its readings, in seconds.
    file.is_instant,  -- is_instant: Whether its readings are instants rather than averages.
    file.tried_settings <> '' AS has_source,  -- has_source: False if at the last run it was excluded, or no source matched it.
    file.path  -- path: The file on disk: for a member of a zip archive or a sheet, the whole archive or workbook.
FROM file
JOIN station ON station.id = file.station_id
LEFT JOIN (
    SELECT station_id, file_id, sum(stored) AS stored, sum(repeated) AS repeated,
           sum(conflicting) AS conflicting, sum(empty) AS empty
    FROM line_count GROUP BY station_id, file_id
) AS counted ON counted.station_id = file.station_id AND counted.file_id = file.id
LEFT JOIN (
    SELECT station_id, file_id, sum(row_count) AS row_count
    FROM block WHERE retired_by_run_id IS NOT NULL GROUP BY station_id, file_id
) AS retired ON retired.station_id = file.station_id AND retired.file_id = file.id
