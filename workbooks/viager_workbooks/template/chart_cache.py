"""The copy of its data that a chart carries.

Excel draws from it wherever it does not calculate: in Protected View, which a file received by
mail opens in, and in a preview.
"""

import re
from collections.abc import Iterable
from functools import cache
from html import unescape

from viager_workbooks.sheet.book import ReadableBook
from viager_workbooks.sheet.layout import referenced_area
from viager_workbooks.template.cell_xml import xml_text

_SOURCE = re.compile(r"<(tx|cat|val|xVal|yVal)><(num|str)Ref><f>([^<]*)</f></\2Ref>")


def with_caches(charts: Iterable[str], book: ReadableBook) -> list[str]:
    """Each chart's XML, with the present values of each range that it is bound to."""
    used = cache(book.used)

    @cache
    def source(role: str, kind: str, reference: str) -> str:
        area = referenced_area(unescape(reference))
        # Most of a range lies past the last row in use, and all of it on an empty tab.
        filled = min(area.height, used(area.sheet).last_row - area.row + 1)
        cells = [cell for row in book.read(area.part(0, 0, filled, area.width)) for cell in row]
        if role == "cat" and any(isinstance(cell, str) for cell in cells):
            kind = "str"
        wanted = int | float | str if kind == "str" else int | float
        points = "".join(
            f'<pt idx="{i}"><v>{xml_text(cell) if isinstance(cell, str) else cell}</v></pt>'
            for i, cell in enumerate(cells)
            if isinstance(cell, wanted)
        )
        look = "<formatCode>General</formatCode>" if kind == "num" else ""
        cache = (
            f'<{kind}Cache>{look}<ptCount val="{area.height * area.width}"/>{points}</{kind}Cache>'
        )
        return f"<{role}><{kind}Ref><f>{reference}</f>{cache}</{kind}Ref>"

    return [_SOURCE.sub(lambda match: source(*match.groups()), xml) for xml in charts]
