"""The exceptions. The native module raises them too, by these names."""

import contextlib
from collections.abc import Iterator


class LzkError(Exception):
    """The base of lzkit's own errors. Those of a file pass through as they were raised."""


class DataError(LzkError, ValueError, OSError):
    """The input is damaged, truncated or of another format. It is an OSError, as gzip's is."""


class DictionaryError(LzkError, ValueError):
    """A dictionary is missing, wrong or damaged, or the samples cannot train one."""


class LimitError(LzkError, ValueError):
    """The work passes `max_output` or `memory`, or the output does not fit in its buffer."""


class OptionError(LzkError, ValueError):
    """An argument is out of range, or does not combine with another."""


class BudgetError(OptionError):
    """A budget cannot be met. `best` is the nearest one that can, in the same unit."""

    def __init__(self, message: str, best: float) -> None:
        super().__init__(message, best)
        self.best = best

    def __str__(self) -> str:
        return str(self.args[0])


def check_not_negative(**arguments: float | None) -> None:
    for name, value in arguments.items():
        if value is not None and not value >= 0:
            raise OptionError(f"{name} must be 0 or more, not {value}")


@contextlib.contextmanager
def needs_extra(extra: str) -> Iterator[None]:
    """Says how to install what the imports within it miss."""
    try:
        yield
    except ModuleNotFoundError as error:
        message = f"{error}: install lzkit with its extra, as lzkit[{extra}]"
        raise ModuleNotFoundError(message, name=error.name) from error
