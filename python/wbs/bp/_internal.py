"""What other packages may use of `wbs.bp`, beyond its public names."""

from wbs.bp._ambulatory import HIGH_FROM, reading_limits, summarize
from wbs.bp._ambulatory_readings import FLAGS, AmbulatoryOptions, first_of, readings_table, times_of
from wbs.bp._cuffless import as_profile
from wbs.bp._pairing import DAILY_WINDOW, ENTERED_WINDOW
from wbs.bp._profile import FORMAT_VERSION, Equation, Method, check_reading, cuffless_equations, numbers_of

__all__ = [
    "DAILY_WINDOW",
    "ENTERED_WINDOW",
    "FLAGS",
    "FORMAT_VERSION",
    "HIGH_FROM",
    "AmbulatoryOptions",
    "Equation",
    "Method",
    "as_profile",
    "check_reading",
    "cuffless_equations",
    "first_of",
    "numbers_of",
    "reading_limits",
    "readings_table",
    "summarize",
    "times_of",
]
