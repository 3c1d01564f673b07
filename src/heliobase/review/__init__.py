"""The review page: a local web page on the live database. It reads only the public views."""
