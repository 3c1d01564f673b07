-- A piece of a stored file. Unpacked and joined in order of start_byte, a version's pieces are the file.
SELECT
    station.name AS station,  -- station
    file.id AS file_id,  -- file_id: The file's version, as in files.
    file.path,  -- path: The file on disk: for a member of a zip archive or a sheet, the whole archive or workbook.
    nullif(substr(file.member, 2), '') AS member,  -- member: The member or sheet that this version is of.
    file.copy_sha256 AS sha256,  -- sha256: The SHA-256 of the whole file as it was on disk.
    piece.start AS start_byte,  -- start_byte: Where the piece starts in the file, counted from 0.
    piece.packed  -- packed: Its bytes, as one Zstandard frame.
FROM file
JOIN station ON station.id = file.station_id
JOIN piece ON piece.station_id = file.station_id AND piece.copy_id = file.copy_id AND piece.start < file.copy_bytes
