"""The data files of one case: where they are, and what was read from them."""

import hashlib
import os
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

from maintcli import limits
from maintcli.errors import InputError, nearest, refusal
from maintcli.results import Source

Data = TypeVar("Data")


class Rooted(str):
    """Text from outside the case file. If it is a path, it is relative to `folder`."""

    folder = Path()


@dataclass
class Account:
    """What the reader of a file has to tell: `notes` of what it did, and `warnings` of what is doubtful."""

    file: str
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def warn(self, text: str) -> None:
        self.warnings.append(f"{Path(self.file).name}: {text}")


class Files:
    """Each file is read once for each way in which it is asked for."""

    def __init__(self, folder: Path = Path()) -> None:
        self._folder = folder
        self._read: dict[Hashable, tuple[Any, Source] | InputError] = {}
        self._used: list[Source] = []
        self.read_from_outside = False

    def read(self, name: str, how: Hashable, reader: Callable[[bytes, Account], Data]) -> Data:
        path = self._locate(name)
        if (path, how) not in self._read:
            try:
                content, account = _content(path), Account(str(path))
                data = reader(content, account)
                digest = hashlib.sha256(content).hexdigest()
                source = Source(relative(path, self._folder), digest, tuple(account.notes), tuple(account.warnings))
                self._read[path, how] = data, source
            except InputError as error:
                self._read[path, how] = error
        if isinstance(outcome := self._read[path, how], InputError):
            raise InputError(*outcome.faults)
        self._used.append(outcome[1])
        found: Data = outcome[0]
        return found

    def add_to_last(self, note: str, warnings: Iterable[str]) -> None:
        """Tell what was made of the file that was read last."""
        last = self._used.pop()
        more = (f"{Path(last.file).name}: {text}" for text in warnings)
        self._used.append(replace(last, notes=(*last.notes, note), warnings=(*last.warnings, *more)))

    def take_used(self) -> tuple[Source, ...]:
        """What has been read since the last call."""
        used, self._used = self._used, []
        return tuple(dict.fromkeys(used))

    def _locate(self, name: str) -> Path:
        folder = name.folder if isinstance(name, Rooted) else self._folder
        self.read_from_outside |= folder.resolve() != self._folder.resolve()
        # A case from Windows works elsewhere too.
        return folder / name.replace("\\", "/")


def relative(path: Path, folder: Path) -> str:
    """The way from the folder to the path; the whole path if they are on different drives."""
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:
        return path.resolve().as_posix()


def _content(path: Path) -> bytes:
    try:
        if not path.is_file():
            meant = nearest(path.name, (other.name for other in path.parent.glob("*") if other.is_file()))
            cure = f"Did you mean {meant}?" if meant else "A path in a case starts at the folder of the case file."
            raise refusal(f"There is no file {path}.", cure, ("file",))
        if path.stat().st_size > limits.RECORD_BYTES:
            cause = f"{path} has more than {limits.RECORD_BYTES // 10**6} MB."
            raise refusal(cause, "Export fewer columns or a shorter period.", ("file",))
        return path.read_bytes()
    except InputError:
        raise
    except (OSError, ValueError) as error:
        cause = f"{path} cannot be read: {getattr(error, 'strerror', error)}."
        raise refusal(cause, "Close it if another program has it open, and check its rights.", ("file",)) from None
