"""The largest input that is read, far above any real plant. Past these, input is refused unread."""

MAX_FILE_BYTES = 128 * 2**20
MAX_NESTING = 16
MAX_CONTAINERS = 2_000_000
MAX_VALUES = 10_000_000
MAX_ARRAY_CELLS = 50_000_000
MAX_NETWORK_CELLS = 120_000_000
MAX_TABLE_CELLS = 3_000_000
MAX_TABLE_ROWS = 1_048_576
MAX_TABLE_COLUMNS = 16_384
MAX_UNPACKED_BYTES = 256 * 2**20
MAX_NUMBER = 1e15
MAX_PROBLEMS = 200
YEARS = range(1901, 9000)
MAX_COUNT = {
    "days": 400,
    "recipes": 500,
    "families": 500,
    "products": 2000,
    "lines": 200,
    "centers": 2000,
    "vehicles": 1000,
}
