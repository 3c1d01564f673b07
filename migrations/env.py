"""Alembic's way in, whether it is run as `alembic` or by `heliobase db`."""

import sys
from pathlib import Path

from alembic import context

from heliobase.errors import HeliobaseError
from heliobase.jobs.project import DEFAULT_CONFIG, Project
from heliobase.store.migrate import WouldLoseDataError, run_migrations

if "address" in context.config.attributes or context.is_offline_mode():
    run_migrations(context.config.attributes.get("address"))
else:
    options = context.get_x_argument(as_dictionary=True)
    url = options.get("database") or context.config.get_main_option("sqlalchemy.url")
    project = Project(Path(options.get("config", DEFAULT_CONFIG)), url)
    try:
        with project.connect_as_is() as connection:
            project.back_up_before_upgrade(connection)
            run_migrations(project.address)
    except WouldLoseDataError as error:
        sys.exit(f"{error}. To go on, add `-x lose_data=yes`.")
    except HeliobaseError as error:
        sys.exit(str(error))
