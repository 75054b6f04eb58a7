"""The caller's time limit. It also holds inside SymPy, from any thread, without signals.

A watchdog thread raises `Expired` in the working thread. Python delivers it between bytecodes,
so a single call into FLINT is never cut short: callers bound the size of those.

The outermost limit starts the one watchdog before it is armed, and nested limits only move its
alarm. On Python 3.11 an exception meant for a thread that is starting another can land in the new
one, and `Thread.start` then never returns. The caller waits neither for the watchdog to start nor
for it to end: each wait can take as long as an easy equation's search.
"""

from __future__ import annotations

import _thread
import atexit
import ctypes
import inspect
import math
import os
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from types import FrameType
from typing import TypeVar

import mpmath
from sympy.core.parameters import global_parameters

T = TypeVar("T")

# Code that swallows the exception (a bare except, a destructor) is interrupted again.
_REPEAT_SECONDS = 0.1
_RETRY_SECONDS = 0.005
_GRACE_SECONDS = 0.3
# An exception in these would leave a module half made, or a lock held.
_DELICATE = ("importlib", "_frozen_importlib", "threading", "logging", "warnings", "weakref")


class Expired(BaseException):
    """Unwinds to `run`. Not an `Exception`, because SymPy catches those and carries on."""


class TimeLimit(Exception):
    """What `run` raises when its own limit has passed."""


class _Watchdog:
    """Interrupts the thread that made it, whenever the clock is past `end`."""

    def __init__(self) -> None:
        self.target = threading.get_ident()
        self.end = math.inf
        self.interruptions = 0
        self.dismissed = False
        # Bare locks, since an exception cannot land in the middle of taking one.
        self.firing, self._bell, self._alive = (threading.Lock() for _ in range(3))
        self._bell.acquire()

    def start(self, earlier: _Watchdog | None) -> None:
        self._alive.acquire()
        _thread.start_new_thread(self._run, (earlier,))

    def wake(self) -> None:
        if self._bell.locked():
            self._bell.release()

    def join(self) -> None:
        if self.dismissed and self._alive.acquire(timeout=_GRACE_SECONDS):
            self._alive.release()

    def _run(self, earlier: _Watchdog | None) -> None:
        try:
            # Until a thread has started, an exception meant for its parent could land in it.
            if earlier is not None:
                earlier.join()
            while not self.dismissed:
                self._bell.acquire(timeout=min(self._watch(), threading.TIMEOUT_MAX))
        finally:
            self._alive.release()

    def _watch(self) -> float:
        """Interrupt if it is time, and give the seconds until the next look."""
        with self.firing:
            if (left := self.end - time.monotonic()) > 0:
                return left
            if is_delicate(sys._current_frames().get(self.target), _until):
                return _RETRY_SECONDS
            self.interruptions += 1
            thread, error = ctypes.c_ulong(self.target), ctypes.py_object(Expired)
            ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, error)
            return _REPEAT_SECONDS


class _State(threading.local):
    watchdog: _Watchdog | None = None
    dismissed: _Watchdog | None = None


_state = _State()


def _wait_for_dismissed() -> None:
    if _state.dismissed is not None:
        _state.dismissed.join()


# Neither a fork nor the end of the interpreter should meet a thread that is about to end.
atexit.register(_wait_for_dismissed)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_wait_for_dismissed)


def _may_be_finalizing(frame: FrameType) -> bool:
    """An exception in a destructor, or in the hook of a closing generator, is only printed."""
    is_hook = frame.f_globals.get("__package__") == __package__ and frame.f_back is not None
    code = frame.f_back.f_code if is_hook and frame.f_back else frame.f_code
    return code.co_name == "__del__" or bool(is_hook and code.co_flags & inspect.CO_GENERATOR)


def is_delicate(frame: FrameType | None, start: Callable[..., object]) -> bool:
    """Whether the work that `start` began is, at this frame, in code that must run to its end."""
    if frame is not None and _may_be_finalizing(frame):
        return True
    while frame is not None and frame.f_code is not start.__code__:
        if str(frame.f_globals.get("__name__")).startswith(_DELICATE):
            return True
        frame = frame.f_back
    return False


def remaining() -> float:
    """Seconds left under the tightest enclosing limit of this thread."""
    return math.inf if _state.watchdog is None else _state.watchdog.end - time.monotonic()


def require(seconds: float) -> None:
    """Give up now, rather than start a call that cannot be cut short and would overrun."""
    if seconds > remaining() + _GRACE_SECONDS:
        raise Expired


def settings() -> tuple[int, bool, bool]:
    """What mpmath and SymPy change for a moment, and an interruption may leave changed."""
    return mpmath.mp.prec, global_parameters.evaluate, global_parameters.distribute


def restore(saved: tuple[int, bool, bool]) -> None:
    mpmath.mp.prec, global_parameters.evaluate, global_parameters.distribute = saved


def _drain(watchdog: _Watchdog) -> None:
    """Wait for an interruption that is on its way: it lands here, and not in the caller."""
    with watchdog.firing:
        remaining()


def _until(end: float, work: Callable[[], T], watchdog: _Watchdog) -> T:
    outer, saved, earlier = watchdog.end, settings(), watchdog.interruptions
    try:
        try:
            watchdog.end = end
            watchdog.wake()
            return work()
        finally:
            # No exception can land before this line, and after it at most one more.
            watchdog.end = outer
            _drain(watchdog)
    except Expired:
        with suppress(Expired):
            _drain(watchdog)
    except Exception:
        # Interrupted code may fail in its own words, as class creation does with RuntimeError.
        if watchdog.interruptions == earlier or time.monotonic() < end:
            raise
    restore(saved)
    if time.monotonic() >= outer:
        raise Expired
    raise TimeLimit


def run(work: Callable[[], T], seconds: float | None) -> T:
    """Return `work()`, or raise `TimeLimit` after `seconds`. Limits nest; None is no limit."""
    if seconds is None or seconds >= remaining():
        return work()
    if seconds <= 0:
        raise TimeLimit
    end = time.monotonic() + seconds
    if _state.watchdog is not None:
        return _until(end, work, _state.watchdog)
    watchdog = _Watchdog()
    watchdog.start(_state.dismissed)
    try:
        _state.watchdog = watchdog
        return _until(end, work, watchdog)
    finally:
        _state.watchdog, _state.dismissed = None, watchdog
        watchdog.dismissed = True
        watchdog.wake()
