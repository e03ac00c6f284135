"""Pronounced text to contexts, against the labels that Festival wrote."""

import pytest

from paluku import labels
from paluku.contexts import FIELDS, NOT_APPLICABLE, Phones
from paluku.errors import PalukuError
from paluku.text.units import WORD_CLASSES
from support import data
from toy_voice import PHONES, TEXT

NAMES = " ".join(PHONES).encode()


def parse(text):
    return Phones.parse(NAMES, text, "text").rows()


def pronounced_text(rows):
    tokens = []
    for row in (dict(zip(FIELDS, row, strict=True)) for row in rows):
        if row["p3"] == 0:
            continue
        if row["starts"]:
            tokens.append("-" if row["starts"] == 1 else f"/{WORD_CLASSES[row['e1'] - 1]}")
        tokens.append(PHONES[row["p3"]] + (str(row["b1"]) if row["p3"] == row["b16"] else ""))
        if row["ends"] == 3:
            tokens.append(" .,?"[row["h5"]])
    return " ".join(tokens)


def test_contexts_equal_festivals():
    # Festival chooses accents by another rule, counts e5 from 0 where the HTS demo has 1, and
    # leaves a phrase's first syllable out of b8.
    own = {"b8", "a2", "b2", "c2", "b10", "b11", "b14", "b15", "e5"}
    compared = [i for i, name in enumerate(FIELDS) if name not in own]
    parser = labels.LabelParser(PHONES)
    sentences = 0
    for path in sorted(data("harvard-100-labels").glob("*.lab")):
        theirs = [parser.row(line.split()[-1], path.name) for line in path.read_text().splitlines()]
        text = pronounced_text(theirs)
        if text.count("/") != theirs[0][FIELDS.index("j2")]:
            continue  # to Festival, 's is a word with no syllable
        sentences += 1
        for ours, wanted in zip(parse(text), theirs, strict=True):
            assert {FIELDS[i]: ours[i] for i in compared} == {
                FIELDS[i]: wanted[i] for i in compared
            }
    assert sentences > 90


def test_a_label_in_full():
    assert labels.from_rows(parse(TEXT), PHONES)[4] == (
        "ax^b-er+d=iy@2_1/A:0_0_2/B:1-1-2@1-2&2-2#1-1$1-1!0-0;0-0|er/C:0+0+2/D:det_1"
        "/E:content+2@2+1&1+0#0+0/F:aux_1/G:0_0/H:3=2@1=2|L-H%/I:3=2/J:6+4-2"
    )


@pytest.mark.parametrize("before_h3", "@^")
def test_labels_hold_the_whole_row(before_h3):
    rows, parser = parse(TEXT), labels.LabelParser(PHONES)
    assert [parser.row(label, "") for label in labels.from_rows(rows, PHONES, before_h3)] == rows


def test_counts_stop_below_the_mark_for_not_applicable():
    rows = parse("/content* t aa1 " * 300)
    assert max(row[FIELDS.index("e3")] for row in rows[1:-1]) == NOT_APPLICABLE - 1


def test_repeated_and_stray_marks_make_no_empty_units():
    assert parse(", - /content /content* - t aa1 - - . . ,") == parse("/content* t aa1 .")


@pytest.mark.parametrize("text", ["/content qq", "/noun t aa1", "/content pau", "/", "/*", "1"])
def test_malformed_text_is_refused(text):
    with pytest.raises(PalukuError, match="unknown phone"):
        parse(text)
