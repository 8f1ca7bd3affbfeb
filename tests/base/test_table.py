import pytest

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.files.table import read_table

REQUIRED = ["rsu", "next_rsu", "rate_per_s"]
HEADER = "rsu,next_rsu,rate_per_s,dwell_s\n"


def save(tmp_path, text):
    path = tmp_path / "rates.csv"
    path.write_bytes(text.encode())
    return path


def read(tmp_path, text):
    table = read_table(save(tmp_path, text), REQUIRED, ["dwell_s"], {"from": "rsu"})
    return [
        (row.text("rsu"), row.text("next_rsu"), row.number("rate_per_s", minimum=0), row.optional_number("dwell_s"))
        for row in table.rows
    ]


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "007,NA,0.25,1234.5\nNA,B,1.125,\n",
        HEADER + '007,NA,2.5E-1,"1,234.5",\n\n,,,\n# checked\nNA,B,1.125',
        HEADER + '007,NA,"0,25","1234,5"\nNA,B,"1,125",\n',
        "sep=;\r\nRSU;Next RSU;Rate per s;Dwell (s)\r\n007;NA;0,25;1.234,5\r\nNA;B;1,125;\r\n",
        "From\tNextRsu\trate-per-s\tdwell_s\n007\tNA\t,25\t1\xa0234,5\nNA\tB\t1,125\t\n",
        "| rsu | next_rsu | rate_per_s | dwell_s |\n| 007\xa0| NA | .25 | 1'234.5 |\n| NA | B | 1.125 | |\n",
        '"Rates, 5\n# rsu, next_rsu, rate_per_s\n\n' + HEADER + '"007" , "NA", 0.25, 1234.5\nNA,B,1.125\n',
        ',"my\nnote",dwell_s,rate_per_s,,next_rsu,rsu\n,"a\nb; c",1234.5,0.25,,NA,007\n,,,1.125,,B,NA\n',
        "# " + HEADER + "007,NA,0.25,1234.5\nNA,B,1.125,\n",
    ],
)
def test_ways_to_save_one_table(tmp_path, text):
    assert read(tmp_path, text) == [("007", "NA", 0.25, 1234.5), ("NA", "B", 1.125, None)]


@pytest.mark.parametrize(
    ("separator", "rate", "dwell", "dwell_s"),
    [
        (",", "1", "1.234", 1.234),
        (",", "0.5", '"1,234"', 1234),
        (";", "0,5", "1.234", 1234),
        (";", "0,5", "1,234", 1.234),
        (";", "0.5", "1.234", 1.234),
        (";", "1", "1234,567", 1234.567),
        (";", "1", "−1.234.567", -1234567),
    ],
)
def test_the_file_settles_the_decimal_mark(tmp_path, separator, rate, dwell, dwell_s):
    text = HEADER.replace(",", separator) + separator.join(["A", "B", rate, dwell])
    assert read(tmp_path, text)[0][3] == dwell_s


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("rsu;next_rsu;rate_per_s\nA;B;1.234", "row 2: .*ambiguous.*1.2340 or 1234"),
        ("rsu;next_rsu;rate_per_s\nA;B;0,5\nB;C;0.5\nC;D;1,234", "row 4: .*ambiguous"),
        (HEADER + 'A,B,"1,234"', "row 2: .*ambiguous"),
        (HEADER + 'A,B,"0,5",1.234', "row 2: .*ambiguous"),
        (HEADER + "A,B,0,5,20", "row 2: 5 cells"),
        (HEADER + "A,B,0,5,", "row 2: 5 cells"),
        ("rsu,next_rsu,rate_per_s,\nA,B,0,5", "row 2: 4 cells"),
        ("Title\n\n" + HEADER + "\nA,B,-0.1", "row 5: .*at least 0"),
        (HEADER + '"A\nA",B,1\nA,,1', "row 4: next_rsu is empty"),
        (HEADER + 'A,B,1\nA,"B,1\nB,C,1\n', "row 3: a quote is not closed"),
        (HEADER + 'A,B,"1', "row 2: a quote is not closed"),
        *((HEADER + f"A,B,{cell}", "row 2: .*not a finite") for cell in ["nan", "inf", "1e999", "1_0", "5 s", "1.2.3"]),
        ("rsu,next_rsu,rate_per_s,From\n", "row 1: columns 1 and 4"),
        ("Title\nrsu;nxt_rsu;rate_per_s\nA;B;1", "row 2: no column 'next_rsu'. Found 'nxt_rsu'. Did you mean"),
        ("A,B,0.1\n", "row 1: .*must name rsu, next_rsu, rate_per_s"),
        ("", "no table"),
        ("\n \n", "no table"),
    ],
)
def test_refusals_name_the_row_and_the_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=f"rates.csv.*{cause}") as refusal:
        read(tmp_path, text)
    assert "\n" not in str(refusal.value)


def test_without_required_columns_any_known_one_marks_the_header(tmp_path):
    table = read_table(save(tmp_path, "Sites\n# id, x, y\nname;X;Y\nMitte;1,5;2\n"), [], ["id", "x", "y"])
    assert table.columns == {"x", "y"}
    assert [(row.line, row.optional_text("id"), row.number("x")) for row in table.rows] == [(4, None, 1.5)]
    with pytest.raises(InputError, match="some of id, x, y"):
        read_table(save(tmp_path, "A0\nB1\n"), [], ["id", "x", "y"])


def test_a_mistyped_optional_column_is_reported(tmp_path, caplog):
    assert read(tmp_path, "rsu,next_rsu,rate_per_s,dwell,note\nA,B,1,30,x") == [("A", "B", 1, None)]
    (warning,) = caplog.messages
    assert "'dwell' is ignored. Did you mean 'dwell_s'?" in warning
