import pytest

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.files.toml import read_toml


def read(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "run.toml"
    path.write_bytes(text.encode(encoding))
    return read_toml(path)


def test_settings_saved_on_windows(tmp_path, caplog):
    text = "Alpha\xa0=\xa00,5 # half\r\nout = 'C:\\new'\r\nnet = \"C:\\\\new\"\r\n[radio]\r\ndecode-error = 0,001"
    expected = {"Alpha": 0.5, "out": "C:\\new", "net": "C:\\new", "radio": {"decode-error": 0.001}}
    assert read(tmp_path, text, "utf-16") == expected
    assert not caplog.records


def test_strings_comments_and_lists_are_not_mended(tmp_path):
    text = 'a = """\nb = 0,5\n"""\nc = "\xa0= 0,5 #"\nd = [0,5]\n# "e\\n" = 1,234\n'
    assert read(tmp_path, text) == {"a": "b = 0,5\n", "c": "\xa0= 0,5 #", "d": [0, 5]}


def test_a_decimal_comma_that_could_be_a_list_is_reported(tmp_path, caplog):
    assert read(tmp_path, "discovery = 5,10") == {"discovery": 5.1}
    assert "brackets" in caplog.text


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("duration = 3,600", "Write 3600 or 3.600"),
        (r'out = "C:\Users\me"', "forward slashes"),
        (r'out = "runs\new"', "forward slashes"),
        ("source = “A2”", "typographic"),
        ("source = A2", "Put text in quotes"),
        ("```", "code fence"),
        ("gui = True", "lower case"),
        ("alpha =", "Give the setting a value"),
        ("seeds = 1,2,3", "brackets"),
        ("seed = 2", "once"),
        ("seeds = [1, 2", "close every"),
    ],
)
def test_errors_name_the_line_and_the_fix(tmp_path, line, hint):
    with pytest.raises(InputError, match=f"run.toml, line 2: .*{hint}"):
        read(tmp_path, f"seed = 1\n{line}\n")
