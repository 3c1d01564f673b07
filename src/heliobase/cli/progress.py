"""Progress and logs on standard error: bars on a terminal, plain lines under cron."""

import logging
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

log = logging.getLogger("heliobase")

_LINE_EVERY_S = 30


class _Handler(logging.Handler):
    """Writes to whatever `sys.stderr` is now, which a progress bar replaces while it shows."""

    def emit(self, record: logging.LogRecord) -> None:
        level = f"{record.levelname.lower()}: " if record.levelno > logging.INFO else ""
        clock = "" if sys.stderr.isatty() else time.strftime("%Y-%m-%d %H:%M:%S ")
        # Names and lines from users' files must not drive the terminal.
        text = "".join(c if c.isprintable() or c == "\n" else " " for c in self.format(record))
        print(f"{clock}{level}{text}", file=sys.stderr)


def start_logging(is_quiet: bool) -> None:
    log.handlers, log.propagate = [_Handler()], False
    log.setLevel(logging.WARNING if is_quiet else logging.INFO)


@contextmanager
def shown_progress() -> Iterator[Callable[[str, int, int], None]]:
    if not (sys.stderr.isatty() and log.isEnabledFor(logging.INFO)):
        yield _line_now_and_then()
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress, TaskID

    tasks: dict[str, TaskID] = {}
    with Progress(
        console=Console(stderr=True, soft_wrap=True), transient=True, redirect_stdout=False
    ) as bars:

        def advance(task: str, done: int, total: int) -> None:
            if task not in tasks:
                tasks[task] = bars.add_task(escape(task))
            bars.update(tasks[task], completed=done, total=total)

        yield advance


def _line_now_and_then() -> Callable[[str, int, int], None]:
    last = time.monotonic()

    def advance(task: str, done: int, total: int) -> None:
        nonlocal last
        if time.monotonic() - last > _LINE_EVERY_S:
            last = time.monotonic()
            log.info("%s: %d of %d", task, done, total)

    return advance
