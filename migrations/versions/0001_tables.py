"""The private tables."""

from pathlib import Path

from alembic import op

from heliobase.store.migrate import guard_data, run_script

revision = "0001"
down_revision = None


def upgrade() -> None:
    run_script(Path(__file__).with_suffix(".sql"))


def downgrade() -> None:
    guard_data(
        "SELECT EXISTS (SELECT FROM heliobase_store.file) "
        "OR EXISTS (SELECT FROM heliobase_store.mark) "
        "OR EXISTS (SELECT FROM heliobase_store.sunshine_fit)",
        "every reading, mark and saved fit",
    )
    op.execute("DROP SCHEMA heliobase_store CASCADE")
