"""From the columns of a stamp to seconds in UTC."""
