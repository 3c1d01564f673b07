# export POSTGRES_PASSWORD=... HELIOBASE_DATA=/folder/that/holds/heliobase.toml
# docker compose up pipeline                 # PostgreSQL, the migrations, then one run
# docker compose --profile nightly up -d     # and a run every night at HELIOBASE_RUN_AT, UTC

x-heliobase: &heliobase
  build: .
  environment:
    HELIOBASE_DATABASE_URL: postgresql://heliobase@db:5432/heliobase
    PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    RUN_AT: ${HELIOBASE_RUN_AT:-04:00}
  volumes:
    - ${HELIOBASE_DATA:-./sample_data}:/data:ro

services:
  db:
    image: postgres:18
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: heliobase
      POSTGRES_DB: heliobase
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    ports:
      - 127.0.0.1:${POSTGRES_PORT:-5432}:5432
    volumes:
      - database:/var/lib/postgresql
    healthcheck:
      # Over TCP, since the server that first sets the database up listens only on its socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=heliobase]
      interval: 5s
      retries: 20

  migrate:
    <<: *heliobase
    command: [db, upgrade]
    depends_on:
      db: { condition: service_healthy }

  pipeline:
    <<: *heliobase
    command: [run]
    depends_on:
      migrate: { condition: service_completed_successfully }

  nightly:
    <<: *heliobase
    profiles: [nightly]
    restart: unless-stopped
    init: true
    entrypoint: [sh, -c]
    command:
      - |
        while true; do
          sleep $$(( ($$(date -ud "$$RUN_AT" +%s) - $$(date +%s) + 86399) % 86400 + 1 ))
          heliobase run
        done
    healthcheck:
      test: [CMD, heliobase, status, --check]
      interval: 1h
    depends_on:
      migrate: { condition: service_completed_successfully }

volumes:
  database:
