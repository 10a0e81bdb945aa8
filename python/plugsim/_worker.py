"""The process in which an environment's episodes run, and the messages that pass to and from it.

A simulation cannot be paused, and a process can hold one network model, so each environment has a process of its own.
It waits inside the simulation for the next action. native/episodes.hpp describes the frames and the orders.
"""

import contextlib
import io
import os
import pickle
import signal
import struct
import sys
import traceback
import weakref
from typing import Any, NoReturn

from plugsim import _core
from plugsim._conduct import Study, turns
from plugsim._errors import InputError, RunFailure

HEADER = struct.Struct("5d")
_LENGTH = struct.Struct("Q")


class Channel:
    """One end of a pair of pipes. They cost less at each step than a socket does."""

    def __init__(self, incoming: int, outgoing: int) -> None:
        self.incoming = io.FileIO(incoming, "r")
        self.outgoing = io.FileIO(outgoing, "w")

    def close(self) -> None:
        self.incoming.close()
        self.outgoing.close()

    def write(self, data: bytes | bytearray) -> None:
        written = self.outgoing.write(data)
        while written < len(data):
            written += self.outgoing.write(memoryview(data)[written:])

    def fill(self, buffer: bytearray) -> None:
        filled = self.incoming.readinto(buffer) or 0
        while filled < len(buffer):
            count = self.incoming.readinto(memoryview(buffer)[filled:])
            if not count:
                raise ConnectionError
            filled += count

    def send(self, message: object) -> None:
        packed = pickle.dumps(message)
        self.write(_LENGTH.pack(len(packed)) + packed)

    def receive(self) -> Any:
        """Raises the message if it is an exception."""
        self.fill(length := bytearray(_LENGTH.size))
        self.fill(packed := bytearray(*_LENGTH.unpack(length)))
        message = pickle.loads(packed)
        if isinstance(message, Exception):
            raise message
        return message


class Worker:
    def __init__(self, study: Study) -> None:
        orders, frames = os.pipe(), os.pipe()
        self.channel, other = Channel(frames[0], orders[1]), Channel(orders[0], frames[1])
        for stream in (sys.stdout, sys.stderr):
            stream.flush()
        with turns.take():
            pid = os.fork()
            if pid == 0:
                self.channel.close()
                _serve(study, other)
        other.close()
        self.close = weakref.finalize(self, _end, pid, os.getpid(), self.channel)


def _end(pid: int, parent: int, channel: Channel) -> None:
    channel.close()
    if os.getpid() == parent:
        with contextlib.suppress(ProcessLookupError, ChildProcessError):
            os.kill(pid, signal.SIGKILL)
            os.waitpid(pid, 0)


def _portable(study: Study, error: Exception) -> Exception:
    message = study.inputs.reworded(str(error))
    return InputError(message) if isinstance(error, _core.InputError) else RunFailure(message)


def _serve(study: Study, channel: Channel) -> NoReturn:
    try:
        # Ctrl-C reaches every process of the terminal, and the parent decides what follows.
        for number in signal.valid_signals():
            if callable(signal.getsignal(number)):
                signal.signal(number, signal.SIG_DFL)
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        sys.stdout = sys.stderr
        try:
            study.provide()
            episodes = _core.Episodes(study.request)
            channel.send(episodes.describe())
        except Exception as error:
            channel.send(_portable(study, error))
        else:
            while True:
                _play(study, episodes, channel)
    except ConnectionError:
        pass
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(0)


def _play(study: Study, episodes: _core.Episodes, channel: Channel) -> None:
    frame_bytes, seed, replication, step_us, horizon, rows = channel.receive()
    pipes = channel.incoming.fileno(), channel.outgoing.fileno()
    ending: tuple[bytes, object] | None
    try:
        ending = episodes.play(seed, replication, step_us, horizon, rows, pipes)
    except Exception as error:
        ending = HEADER.pack(1, 0, 0, 0, 0).ljust(frame_bytes, b"\0"), _portable(study, error)
    if ending is not None:
        channel.write(ending[0])
        channel.send(ending[1])
