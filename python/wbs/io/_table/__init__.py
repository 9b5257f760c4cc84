"""Text tables: any CSV, and the exports of devices."""

from wbs.io._table._open import open_table, recognizes

__all__ = ["open_table", "recognizes"]
