"""How large a file may be. Each limit is checked before the memory is spent."""

from reliabnb.errors import TooLargeError

MAX_BYTES = 200_000_000
MAX_CELLS = 50_000_000
MAX_COLUMNS = 2_000
MAX_UNPACKED_BYTES = 300_000_000
MAX_WORKBOOK_CELLS = 10_000_000


def check_bytes(size: int, name: str, limit: int) -> None:
    if size > limit:
        raise TooLargeError(f"{name} is over the limit of {limit // 10**6} MB; split it.")


def check_cells(width: int, height: int, name: str) -> None:
    if width > MAX_COLUMNS or width * height > MAX_CELLS:
        raise TooLargeError(
            f"{name} has {width:,} columns and {height:,} rows; the limits are {MAX_COLUMNS:,} "
            f"columns and {MAX_CELLS:,} cells. Remove unused columns, or split it."
        )


def check_unpacked(size: int, name: str) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise TooLargeError(
            f"{name} unpacks to {size / 1e6:,.0f} MB, and the limit is "
            f"{MAX_UNPACKED_BYTES // 10**6} MB. Save the sheet as CSV, or split it."
        )


def check_extent(cells: int, name: str) -> None:
    if cells > MAX_WORKBOOK_CELLS:
        raise TooLargeError(
            f"A sheet of {name} spans {cells:,} cells, and the limit is {MAX_WORKBOOK_CELLS:,}. "
            "Delete any stray cell far from the table, or save the sheet as CSV."
        )
