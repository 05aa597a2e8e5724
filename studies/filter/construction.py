"""The [construction] table: how the filter is put together."""

from studies.schema import Table


class ConstructionTable(Table):
    """What the manufacturing pack needs beyond the electrical design."""
