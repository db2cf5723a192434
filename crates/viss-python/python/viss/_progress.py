"""A progress bar for long work at a terminal."""

import sys
import time

# Work that ends sooner than this, in seconds, shows none.
QUIET = 1.0
WIDTH = 30


class Progress:
    """Called with the number of steps done. With `wanted` None, it shows only at a terminal."""

    def __init__(self, total: int, wanted: bool | None) -> None:
        self.total, self.began, self.line = max(total, 1), time.monotonic(), ""
        self.is_wanted = sys.stderr is not None and sys.stderr.isatty() if wanted is None else wanted

    def __call__(self, done: int) -> None:
        seconds = time.monotonic() - self.began
        if self.is_wanted and seconds >= QUIET:
            share = min(done / self.total, 1)
            self._show(f"[{'#' * int(share * WIDTH):<{WIDTH}}] {share:4.0%}  {seconds:.0f} s")

    def _show(self, line: str) -> None:
        if line != self.line:
            print(f"\r{line:<{len(self.line)}}", end="" if line else "\r", file=sys.stderr, flush=True)
            self.line = line

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        self._show("")
