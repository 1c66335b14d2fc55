"""A tab's XML holds what a plain grid would, after any writing, painting and clearing."""

from datetime import date
from xml.etree import ElementTree

from hypothesis import given
from hypothesis import strategies as st

from viager.cells import Area
from viager_workbooks.template.cell_xml import Formula
from viager_workbooks.template.sheet_data import SheetData

# Each value, and the type, tag and text of its element. Some are equal to Python, and not to Excel.
SPELT = [
    (None, None),
    ("", None),
    (1, (None, "v", "1")),
    (1.0, (None, "v", "1.0")),
    (-0.0, (None, "v", "0.0")),
    (True, ("b", "v", "1")),
    (0.1 + 0.2, (None, "v", "0.30000000000000004")),
    (date(1900, 3, 1), (None, "v", "61")),
    ("A1<{0}", ("inlineStr", "is", "A1<{0}")),
    (Formula("A1<{0}"), (None, "f", "A1<{0}")),
]
areas = st.builds(
    Area, st.just("A"), st.integers(1, 4), st.integers(1, 3), st.integers(1, 30), st.integers(1, 3)
)
kinds = st.lists(st.sampled_from(SPELT), min_size=1, max_size=3)
steps = st.tuples(st.sampled_from(["write", "paint", "both", "clear"]), areas, kinds)


@given(st.lists(steps, max_size=6))
def test_any_sequence_of_changes(changes):
    sheet, contents, styles = SheetData(), {}, {}
    whole = Area("A", 1, 1, 40, 2)
    for style, (action, area, some) in enumerate([("paint", whole, []), *changes], 1):
        places = [
            [f"{'ABCDE'[area.column - 1 + j]}{area.row + i}" for j in range(area.width)]
            for i in range(area.height)
        ]
        if action in ("write", "both"):
            picked = [some[i % len(some)] for i in range(area.height)]
            sheet.write(area, [[value] * area.width for value, _ in picked])
            contents |= {at: p[1] for row, p in zip(places, picked, strict=True) for at in row}
        if action in ("paint", "both"):
            sheet.paint(area, style)
            styles |= {at: style for row in places for at in row}
        if action == "clear":
            sheet.clear(area)
            for kept in (contents, styles):
                kept |= {at: None for row in places for at in row}

    cells = list(ElementTree.fromstring("".join(sheet.merged("<w><sheetData/></w>"))).iter("c"))
    found = {c.get("r"): (c.get("t"), c[0].tag, "".join(c.itertext())) for c in cells if len(c)}
    assert found == {at: content for at, content in contents.items() if content}
    looks = {c.get("r"): int(c.get("s")) for c in cells if c.get("s") != "0"}
    assert looks == {at: style for at, style in styles.items() if style}
    assert len({c.get("r") for c in cells}) == len(cells)


def test_a_blank_line_of_a_wrapped_text_takes_room():
    sheet, cell = SheetData(), Area("A", 3, 1)
    sheet.write(cell, [["a\n\nb\n\nc"]])
    sheet.paint(cell, 7)
    assert sheet.text_lines({7}, {1: 20}) == {3: 5}


def test_a_long_column_of_figures_has_no_negative_zero():
    sheet, column = SheetData(), Area("A", 1, 1, 20, 1)
    sheet.write(column, [[-float(i)] for i in range(20)])
    sheet.paint(column, 7)
    tab = ElementTree.fromstring("".join(sheet.merged("<w><sheetData/></w>")))
    assert [value.text for value in tab.iter("v")] == ["0.0", *(f"-{i}.0" for i in range(1, 20))]


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=10, unique=True))
def test_a_long_column_of_figures_reads_back_exactly(figures):
    sheet, column = SheetData(), Area("A", 1, 1, len(figures), 1)
    sheet.write(column, [[figure] for figure in figures])
    sheet.paint(column, 7)
    tab = ElementTree.fromstring("".join(sheet.merged("<w><sheetData/></w>")))
    assert [float(value.text) for value in tab.iter("v")] == figures
