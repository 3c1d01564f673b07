"""Files' bytes, references, best totals, doubt and acknowledgements.

Each subject's statements are a script in `0003/`, and their reverse is one in `0003/down/`.
"""

from pathlib import Path

from alembic import op

from heliobase.store.migrate import guard_data, run_script

revision = "0003"
down_revision = "0002"

_HERE = Path(__file__).parent
_SCRIPTS = _HERE / revision


def upgrade() -> None:
    for script in sorted(_SCRIPTS.glob("*.sql"), key=lambda path: (path.stem == "views", path)):
        run_script(script)


def downgrade() -> None:
    guard_data(
        "SELECT EXISTS (SELECT FROM heliobase_store.file WHERE reference IS NOT NULL) "
        "OR EXISTS (SELECT FROM heliobase_store.acknowledgement) "
        "OR EXISTS (SELECT FROM heliobase_store.piece) "
        "OR EXISTS (SELECT FROM heliobase_store.mark WHERE part > 0)",
        "the files' stored bytes, the references, the acknowledgements of faults, "
        "and all but the first period of each mark",
    )
    for script in sorted(
        _SCRIPTS.glob("down/*.sql"), key=lambda path: (path.stem != "views", path)
    ):
        run_script(script)
    run_script(_HERE / "0002_views.sql")
    op.execute("UPDATE heliobase_store.station SET state = jsonb_set(state, '{version}', '0')")
