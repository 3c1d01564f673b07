-- select_copy_of_file --
SELECT path, member, sha256 FROM public.file_pieces
WHERE station = %(name)s AND file_id = %(file_id)s AND start_byte = 0

-- select_pieces_of_file --
SELECT packed FROM public.file_pieces
WHERE station = %(name)s AND file_id = %(file_id)s AND start_byte >= %(start)s
ORDER BY start_byte LIMIT %(limit)s
