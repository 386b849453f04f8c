"""Runs the binary: finds it, relays its progress, stops it, and turns its failures into exceptions."""

import codecs
import contextlib
import errno
import os
import re
import subprocess
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from ._errors import Error, ThresholdError, UsageError

# By exit status. Any other is an Error.
_ERRORS = {2: UsageError, 3: ThresholdError}

# A piece of standard error is a bar, which is empty to erase the last one, or a line. A terminal ends lines with \r\n.
_PIECE = re.compile(r"\r(?P<bar>[^\r\n]*?)\x1b\[K|(?P<line>[^\n]*?)\r?\n")

_FAILURE = "editbeam: "


def binary() -> str:
    """Returns the path of the command: that in EDITBEAM_BINARY, or else the package's own."""
    path = os.environ.get("EDITBEAM_BINARY") or str(Path(__file__).parent / "bin" / "editbeam")
    if not (os.path.isfile(path) and os.access(path, os.X_OK)):
        raise Error(f"{path} is not a program; install the package with pip, or name the editbeam binary in EDITBEAM_BINARY")
    return os.path.abspath(path)


def in_notebook() -> bool:
    ipython = sys.modules.get("IPython")  # if nobody has imported it, this is no notebook
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


class _Console:
    """Reads the command's standard error. It passes the bar and the notes on to sys.stderr, and keeps the lines."""

    def __init__(self, quiet: bool, scratch: Path) -> None:
        self.quiet, self.hidden = quiet or sys.stderr is None, f"{scratch}/"
        self.draws = not self.quiet and (in_notebook() or (sys.stderr.isatty() and os.environ.get("TERM") != "dumb"))
        self.drawn = 0  # the width of the bar that is showing
        self.lines: list[str] = []

    def follow(self, reader: int) -> None:
        decoder, pending = codecs.getincrementaldecoder("utf-8")("replace"), ""
        while chunk := _read(reader):
            pending, start = pending + decoder.decode(chunk), 0
            while piece := _PIECE.match(pending, start):
                start = piece.end()
                if piece["bar"] is None:
                    self.add(piece["line"].replace(self.hidden, ""))
                else:
                    self.draw(piece["bar"])
            pending = pending[start:]

    def add(self, line: str) -> None:
        self.lines.append(line)
        # A note comes before the work, or as a line of the summary.
        if (note := re.match("note: (.*)|  note +(.*)", line)) and not self.quiet:
            print(f"editbeam: note: {note[1] or note[2]}", file=sys.stderr, flush=True)

    def draw(self, bar: str) -> None:
        if self.draws and (bar or self.drawn):
            # Spaces erase the last bar, since notebooks obey no escape code for that.
            print("\r" + bar.ljust(self.drawn), end="" if bar else "\r", file=sys.stderr, flush=True)
            self.drawn = len(bar)

    def failure(self, status: int) -> str:
        for number, line in enumerate(self.lines):
            if line.startswith(_FAILURE):
                return "\n".join(self.lines[number:]).removeprefix(_FAILURE)
        ending = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
        return "\n".join([f"the command {ending}", *self.lines])


def _read(reader: int) -> bytes:
    try:
        return os.read(reader, 1 << 16)
    except OSError as error:
        if error.errno != errno.EIO:  # by which Linux says that the terminal's other end is closed
            raise
        return b""


@contextlib.contextmanager
def _channel(terminal: bool) -> Iterator[tuple[int, int]]:
    """Opens the two ends of the command's standard error. The caller closes the second.

    The command draws its bar only on a terminal, so it gets one of its own if the bar is to be seen.
    """
    try:
        reader, writer = os.openpty() if terminal else os.pipe()
    except OSError:  # some sandboxes have no terminals
        reader, writer = os.pipe()
    try:
        yield reader, writer
    finally:
        os.close(reader)


def execute(arguments: Sequence[str], scratch: Path, *, quiet: bool, remote: bool) -> str:
    """Runs the command to its end, and returns its standard output. Its temporary files go in scratch.

    remote says that the job is on a Beam runner, which the command must have time to tell if it is interrupted.
    """
    console, printed = _Console(quiet, scratch), scratch / "stdout"
    with printed.open("wb") as stdout, _channel(console.draws) as (reader, writer):
        try:
            # Ctrl-C reaches the whole process group, and a second signal kills the command outright. So
            # a remote job is kept out of the group, and gets only the signal from _stop.
            process = subprocess.Popen(
                [binary(), *arguments],
                stdout=stdout,
                stderr=writer,
                env={**os.environ, "TMPDIR": str(scratch), "TERM": "xterm"},
                start_new_session=remote,
            )
        except ValueError as error:
            raise UsageError(f"a keyword's value cannot be an argument of a command: {error}") from None
        except OSError as error:
            if error.errno == errno.E2BIG:
                raise UsageError("the keywords are too long for a command; give long or many patterns as patterns=") from None
            raise Error(f"cannot start the command: {error}") from error
        finally:
            os.close(writer)
        try:
            console.follow(reader)
            status = process.wait()
        except BaseException:
            _stop(process, reader)
            raise
        finally:
            console.draw("")
    if status != 0:
        raise _ERRORS.get(status, Error)(console.failure(status))
    return printed.read_text("utf-8", "replace")


def _stop(process: subprocess.Popen[bytes], reader: int) -> None:
    """Asks the command to stop, and waits for it. A second Ctrl-C kills it."""
    try:
        process.terminate()
        while _read(reader):  # or else it could block on its last words
            pass
        process.wait()
    finally:
        process.kill()
        process.wait()
