"""Tables of named columns, from LAS, delimited text and workbooks."""
