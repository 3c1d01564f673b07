-- select_copy_of_file --
SELECT path, member, sha256 FROM public.file_pieces
WHERE station = %(name)s AND file_id = %(file_id)s AND start_byte = 0

-- select_pieces_of_file --
SELECT packed FROM public.file_pieces
WHERE station = %(name)s AND file_id = %(file_id)s AND start_byte >= %(start)s
ORDER BY start_byte LIMIT %(limit)s

-- select_pieces --
SELECT packed FROM piece
WHERE station_id = %(station_id)s AND copy_id = %(copy_id)s AND start >= %(start)s AND start < %(size)s
ORDER BY start LIMIT %(limit)s

-- delete_pieces --
DELETE FROM piece
WHERE station_id = %(station_id)s AND copy_id = %(copy_id)s AND start >= %(start)s
RETURNING start
