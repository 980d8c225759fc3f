"""Says what of a table went into no curve."""

from collections.abc import Collection

from ..reading import counted
from ..table import Heading, Table


def leftovers(table: Table, header: list[Heading], used: Collection[int]) -> list[str]:
    """Return a sentence on the columns that are not `used`, and one on remarks in the table."""
    sentences = []
    unused = [i for i in range(table.width) if i not in used and any(table.column(i))]
    if unused:
        names = [header[i].text if i < len(header) and header[i].text else i + 1 for i in unused]
        sentences.append(f"Not used: {counted('column', names)}")
    if table.remark_lines:
        sentences.append(f"The words on {counted('line', table.remark_lines)} were passed over")
    return sentences
