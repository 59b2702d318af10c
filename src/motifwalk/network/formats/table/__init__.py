"""Text as a table: its separator, rows, header and columns."""
