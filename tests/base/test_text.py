import gzip
import random
import zipfile

import pytest

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.files import text
from sumo_v2x.base.files.opening import CHUNK_BYTES
from sumo_v2x.base.files.text import normal_key, read_text

TEXT = "rsu,x\nSüd,1\n東京,2\n"


def read(tmp_path, data):
    path = tmp_path / "in.txt"
    path.write_bytes(data)
    return read_text(path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_unicode_encodings_need_no_guess(tmp_path, caplog, encoding, mark, pack):
    assert read(tmp_path, pack((mark + TEXT).encode(encoding))) == TEXT
    assert not caplog.records


def test_line_endings_and_accents_have_one_form(tmp_path):
    assert read(tmp_path, "a\r\nb\rSu\u0308d\n\x1a".encode()) == "a\nb\nSüd\n"


def test_a_character_may_span_chunks(tmp_path):
    long_text = "a" * (CHUNK_BYTES - 1) + "東\n"
    assert read(tmp_path, long_text.encode()) == long_text


@pytest.mark.parametrize("data", ["a\nSüd €".encode("cp1252"), b"a\nS\xfcd " + "€".encode()])
def test_cp1252_is_read_with_one_warning(tmp_path, caplog, data):
    assert read(tmp_path, data) == "a\nSüd €"
    (warning,) = caplog.messages
    assert "line 2" in warning and "'ü'" in warning


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (random.Random(1).randbytes(5000), "binary"),
        (bytes(100), "binary"),
        (b"a\n" * CHUNK_BYTES + bytes(100), f"line {CHUNK_BYTES + 1}.*binary"),
        (TEXT.encode("utf-16")[:-1], "cut off"),
        (gzip.compress(TEXT.encode())[:-9], "gzip"),
    ],
    ids=["random", "zeros", "late zeros", "half a character", "cut gzip"],
)
def test_what_is_not_text_is_refused(tmp_path, data, cause):
    with pytest.raises(InputError, match=f"in.txt.*{cause}"):
        read(tmp_path, data)


def test_wrong_kinds_of_path_are_named(tmp_path):
    with zipfile.ZipFile(tmp_path / "rates.xlsx", "w") as workbook:
        workbook.writestr("xl/workbook.xml", "<workbook/>")
    for name, cause in [("rates.xlsx", "Save it as CSV"), ("absent.csv", "no such file"), ("", "this is a folder")]:
        with pytest.raises(InputError, match=cause):
            read_text(tmp_path / name)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_size_limit_holds_after_unpacking_too(tmp_path, monkeypatch, pack):
    monkeypatch.setattr(text, "MAX_TEXT_BYTES", 1000)
    assert len(read(tmp_path, pack(b"a" * 1000))) == 1000
    with pytest.raises(InputError, match="over the limit"):
        read(tmp_path, pack(b"a" * 1001))


@pytest.mark.parametrize("typed", ["next_rsu", "Next RSU", " NEXT-RSU\xa0", "next - rsu", "--next-rsu"])
def test_keys_fold_to_snake_case(typed):
    assert normal_key(typed) == "next_rsu"
