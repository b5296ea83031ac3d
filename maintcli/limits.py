"""How much input maint takes. Past each limit comes a refusal; docs/limits.md lists them."""

RECORD_BYTES = 500_000_000
ROWS = 10_000_000
COLUMNS = 5_000
UNPACKED_BYTES = 500_000_000
WORKBOOK_CELLS = 20_000_000
ASSETS = 100_000
LOG_STATES = 200
ASSET_TRANSITIONS = 20_000_000
