"""Where the lab's notes and warnings go."""

import logging
import sys
import warnings


def note(text: str) -> None:
    logging.getLogger("schedlab").info("%s", text)


def warn(text: str) -> None:
    """Warns at the line that has called the package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(text, stacklevel=level)
