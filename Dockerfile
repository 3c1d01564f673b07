FROM python:3.11-slim-bookworm

RUN pip install --no-cache-dir uv
WORKDIR /opt/heliobase
ENV UV_COMPILE_BYTECODE=1 UV_NO_CACHE=1
COPY pyproject.toml hatch_build.py uv.lock ./
RUN uv sync --frozen --no-dev --no-install-project
COPY README.md LICENSE ./
COPY migrations migrations
COPY src src
RUN uv sync --frozen --no-dev --no-editable && useradd --create-home heliobase

ENV PATH=/opt/heliobase/.venv/bin:$PATH
USER heliobase
WORKDIR /data
ENTRYPOINT ["heliobase"]
CMD ["run"]
