"""The largest input files that are read. Each limit is far above real use."""

MAX_FILE_BYTES = 200_000_000
MAX_ROWS = 2_000_000
MAX_COLUMNS = 5_000
MAX_CELLS = 25_000_000
MAX_LINE_LENGTH = 100_000
# A cell of a workbook takes some twenty times as long to read as a cell of text.
MAX_WORKBOOK_CELLS = 5_000_000
MAX_WAVELET_SAMPLES = 20_000
