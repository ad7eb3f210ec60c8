"""The `ontocurate` command: `arguments` has the flags, `commands` one function a command, and `lab` starts Jupyter.

It may use every other package, and holds no logic of its own.
"""

import atexit
import gc
import io
import os
import sys
import warnings
from collections.abc import Sequence

from curation.cli.arguments import parse

BAD_INPUT, INTERRUPTED = 2, 130
_NEW_CONTAINERS = 1_000_000


def main(arguments: Sequence[str] | None = None) -> int:
    options = parse(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # A label may hold what the console cannot show.
    if arguments is None:
        # The process is ours, and looking for cycles among millions of containers would take a tenth of its time.
        gc.set_threshold(_NEW_CONTAINERS)
        atexit.register(gc.freeze)
    # Imported late, so that --help answers at once.
    from curation.cli import commands
    from curation.model.errors import CurationError, CurationWarning
    from curation.model.progress import reporting, silent

    with warnings.catch_warnings(), reporting(silent if options.quiet else None):
        warnings.simplefilter("ignore" if options.quiet else "always", CurationWarning)
        warnings.showwarning = lambda message, *_, **__: print(f"warning: {message}", file=sys.stderr)
        try:
            with commands.reading_as_told(options):
                status: int = getattr(commands, options.command)(options) or 0
            sys.stdout.flush()
        except CurationError as error:
            print(f"ontocurate: {error}", file=sys.stderr)
            return BAD_INPUT
        except KeyboardInterrupt:
            print("ontocurate: interrupted", file=sys.stderr)
            return INTERRUPTED
        except BrokenPipeError:
            # The reader, such as `head`, has had enough; Python would complain again when it flushes at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 0
    return status
