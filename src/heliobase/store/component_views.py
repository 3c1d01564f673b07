"""The query of `global_irradiance`, `direct_irradiance` and `diffuse_irradiance`.

A station's latest value is the end of its range in the key `(station_id, time)`. The planner uses
that only if `station_id` is a constant, and a join to the station's name does not make it one. An
index on `time` would, but it costs 7 bytes a value and slows every load.

So each of the first stations has a branch of its own, which a filter on the name switches on or
off. A WHERE inside a branch would hide the key's order from the planner. Instead branch k gives
its `station_id` as the column `id_k`, which the outer query holds equal to k; the other branches
give k itself. Later stations share a branch with an ordinary join, whose rows must be sorted.
"""

_OWN_BRANCHES = range(1, 17)
"""Stations' ids. Each adds about 0.2 ms to the planning of a query."""

_COLUMNS = "value_w_m2, is_synthetic, method, uncertainty_w_m2"


def query_of_component(component: str) -> str:
    value = f"coalesce({component}_value, {component}_raw)"
    usable_value = f"CASE WHEN coalesce({component}_flags, 0) & 1 = 0 THEN {value} END"
    columns_of_table = {
        "sample": f"'{component}'::text, {usable_value}, false, 'measured'::text, NULL::float8",
        "estimate": "component, value, true, method, half_width",
    }
    branches = []
    for table, columns in columns_of_table.items():
        branches += [
            f"SELECT (SELECT name FROM station WHERE id = {k}), station_id, time, {columns},"
            f"\n        {_ids_in_branch(k)} FROM {table}"
            for k in _OWN_BRANCHES
        ]
        branches.append(
            f"SELECT name, station_id, time, {columns},\n        {_ids_in_branch(None)} "
            f"FROM {table} JOIN station ON station.id = {table}.station_id "
            f"WHERE station.id > {_OWN_BRANCHES[-1]}"
        )
    union, ids = "\n    UNION ALL ".join(branches), ", ".join(f"id_{k}" for k in _OWN_BRANCHES)
    return (
        f"SELECT station, time, {_COLUMNS}\n"
        f"FROM (\n    {union}\n)\n"
        f"AS branch (station, station_id, time, component, {_COLUMNS}, {ids})\n"
        f"WHERE component = '{component}' AND value_w_m2 IS NOT NULL\n"
        f"  AND ({ids}) = ({_ids_in_branch(None)})"
    )


def _ids_in_branch(own_id: int | None) -> str:
    return ", ".join("station_id" if k == own_id else f"{k}::int2" for k in _OWN_BRANCHES)
