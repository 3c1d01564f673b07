"""The declared tables. They are private: users query the views of `views.py`.

Ready for Citus, sharded by station: `station_id` is in every key of a per-station table and is
never updated, and foreign keys point only at the small shared tables. The big ones have none.
"""

from importlib import import_module
from pkgutil import iter_modules

from heliobase.store.tables.declaring import metadata

__all__ = ["metadata"]

for _module in iter_modules(__path__):
    import_module(f"{__name__}.{_module.name}")
