import pytest

from sumo_v2x import InputError
from sumo_v2x.calibration.rates_file import read_rates


def read(folder, text):
    (folder / "rates.csv").write_text(text)
    return read_rates(folder / "rates.csv")


def test_what_a_table_leaves_out_is_the_paper_s(tmp_path):
    links = read(tmp_path, "rsu,next_rsu,rate_per_s\na,b,0.1\na,c,0.2\na,d,0\nb,a,0.3\n").links
    assert (links["a", "c"], links["b", "a"]) == ((0.2, 20, 0, 2), (0.3, 20, 0, 1))


def test_a_link_that_counts_could_not_determine_is_left_out(tmp_path):
    table = read(tmp_path, "rsu,next_rsu,rate_per_s,rate_low\na,b,0.1,0.05\nb,a,,\n")
    assert (list(table.links), table.undetermined) == ([("a", "b")], [("b", "a")])


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("a,b,-0.1", "row 2.*at least 0"),
        ("a,b,0.1\nb,a,0.1\na,b,0.2", "row 4.*in row 2 too"),
        ("a,a,0.1", "row 2.*to itself"),
        ("a,b,", "row 2.*empty"),
        ("a,b,1e300", "row 2.*at most"),
        ("", "has 0 links"),
    ],
)
def test_a_bad_row_is_named(tmp_path, rows, message):
    with pytest.raises(InputError, match=f"rates.csv.*{message}"):
        read(tmp_path, f"rsu,next_rsu,rate_per_s\n{rows}\n")
