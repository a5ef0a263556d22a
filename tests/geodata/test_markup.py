"""The small XML reader and writer, against the standard library's ElementTree."""

from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from geointerp.errors import InputError
from geointerp.geodata import markup
from geointerp.geodata.network import require_local

TEXTS = st.text(st.sampled_from("<>&\"' \t\n;#]aé土"))


@given(TEXTS, TEXTS)
def test_any_text_is_read_back(attribute, text):
    root = markup.Element("root")
    root.add("band", name=attribute).add("category", text)
    theirs = ElementTree.fromstring(root.written())
    assert theirs.find("band").get("name") == attribute
    assert theirs.findtext("band/category") == text
    ours = markup.parse(root.written().encode())
    assert [each.tag for each in ours.walk()] == ["root", "band", "category"]
    assert ours.written() == root.written()


@pytest.mark.parametrize("document", ["", "<a>", "<a></b>", "<a/><b/>", "<a>&unknown;</a>"])
def test_damaged_xml_is_refused(document):
    with pytest.raises(ValueError, match="line 1"):
        markup.parse(document)


def test_a_virtual_file_that_declares_an_entity_is_refused(tmp_path, monkeypatch):
    monkeypatch.delenv("GEOINTERP_NETWORK", raising=False)
    path = tmp_path / "a.vrt"
    path.write_text('<!DOCTYPE a [<!ENTITY b "b.tif">]><VRTDataset><SourceFilename>&b;</SourceFilename></VRTDataset>')
    with pytest.raises(InputError, match="declares the entity b"):
        require_local(path, "a.vrt")
