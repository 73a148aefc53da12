"""The types of arguments."""

import os
from typing import Any, Literal, SupportsIndex, TypeAlias

Node: TypeAlias = int | str
"""A node's name. `7` and `"7"` are two nodes."""

NodeLike: TypeAlias = SupportsIndex | str
"""What can be given for a node, such as one of NumPy's integers."""

Data: TypeAlias = Any
"""A table in any of the forms that `Graph` describes."""

Column: TypeAlias = str | int
"""The name of a table's column."""

Parallel: TypeAlias = Literal["min", "max", "last"] | None
"""Which weight an edge keeps that is listed more than once. With `None` it is the least, and there is a warning."""

FilePath: TypeAlias = str | os.PathLike[str]
