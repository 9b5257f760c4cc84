import csv
import io

import pytest

from wbs._base.spreadsheet import csv_text, inert

FORMULAS = ["=1+1", "+1", "-1+1", "@SUM(A1)", "\t=1", "\r=1", "  =1", '"=1', "a;=1", "a\n@b", "\uff1d1"]


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("text", FORMULAS)
def test_no_cell_begins_like_a_formula_whatever_the_separator(text, separator):
    rows = csv.reader(io.StringIO(csv_text([[1, text]]), newline=""), delimiter=separator)
    assert not [cell for row in rows for cell in row if cell.lstrip(' \t\r"').startswith(tuple("=+-@\uff1d"))]


def test_plain_text_and_numbers_are_left_alone():
    assert inert("V1-V2 = a+b") == "V1-V2 = a+b"
    assert csv_text([["a,b", -1.5, None], ["c\rd", 2, "=x"]]) == '"a,b",-1.5,\n"c\rd",2,\'=x\n'
