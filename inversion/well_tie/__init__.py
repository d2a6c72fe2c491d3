"""Well ties: time shifts, wavelets and their quality."""
