import gzip
import tracemalloc

import pytest

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.files.xml import is_xml, iter_elements, read_xml, root_tag

BODY = '<routes>\n<vType id="car"/>\n<vehicle id="§1"><route edges="a b"/></vehicle>\n</routes>\n'


def save(tmp_path, data):
    path = tmp_path / "in.dat"
    path.write_bytes(data)
    return path


@pytest.mark.parametrize(
    ("declared", "saved"),
    [
        *((name, name) for name in ["UTF-8", "UTF-16", "UTF-32", "ISO-8859-1", "Shift_JIS"]),
        ("UTF-8", "utf-8-sig"),
        ("UTF-8", "utf-16-be"),
        ("UTF-8", "cp1252"),
        ("UTF-16", "utf-8"),
    ],
)
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_encodings(tmp_path, declared, saved, pack):
    path = save(tmp_path, pack(f'\n<?xml version="1.0" encoding="{declared}"?>\n{BODY}'.encode(saved)))
    assert is_xml(path)
    assert root_tag(path) == "routes"
    assert [child.get("id") for child in read_xml(path)] == ["car", "§1"]
    assert [(found.get("id"), found[0].get("edges")) for found in iter_elements(path, {"vehicle"})] == [("§1", "a b")]


def test_a_wanted_child_stays_in_its_wanted_parent(tmp_path):
    route, vehicle = iter_elements(save(tmp_path, BODY.encode()), {"vehicle", "route"})
    assert list(vehicle) == [route]


@pytest.mark.slow
def test_memory_does_not_grow_with_the_file(tmp_path):
    def peak_bytes(count):
        path = save(tmp_path, b"<data><interval>" + b'<edge id="a"/><other id="b"/>' * count + b"</interval></data>")
        tracemalloc.start()
        try:
            assert sum(1 for _ in iter_elements(path, {"edge"})) == count
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak_bytes(25_000) < 1.5 * peak_bytes(5_000)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (BODY[:50], "line 3: .*cut off"),
        ("\n" + BODY.replace("</vehicle>", "</trip>"), "line 4: .*mismatched tag"),
        ("<!-- nothing -->", "cut off"),
        ("", "is empty"),
        ("rsu,x\n", "not XML"),
        ('<?xml version="1.0" encoding="ansi-x"?><a/>', "'ansi-x' is unknown"),
    ],
)
def test_bad_xml_is_an_input_error(tmp_path, text, cause):
    path = save(tmp_path, text.encode())
    with pytest.raises(InputError, match=cause):
        read_xml(path)
    with pytest.raises(InputError, match=cause):
        list(iter_elements(path, {"vehicle"}))


@pytest.mark.parametrize("data", [b"", b"rsu,x\n", b"<5 vehicles\nrsu,x\n"])
def test_tables_are_not_xml(tmp_path, data):
    assert not is_xml(save(tmp_path, data))
