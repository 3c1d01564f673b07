"""The public views."""

from pathlib import Path

from alembic import op

from heliobase.store.migrate import run_script

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    run_script(Path(__file__).with_suffix(".sql"))


def downgrade() -> None:
    # Without CASCADE: an analyst's own views on these must not vanish with them.
    op.execute(
        "DROP VIEW stations, instruments, runs, files, rejected_lines, conflicts, marks, "
        "measurements, estimates, irradiance, global_irradiance, direct_irradiance, "
        "diffuse_irradiance, gaps, faults, energy_hourly, energy_daily, energy_monthly, "
        "solar_days, sunshine_models"
    )
