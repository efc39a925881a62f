"""runs.sqlite. Each run is committed as it ends, and none is dropped when the campaign changes."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import Any, Literal, get_args

from shopbound.comparison.design import PlannedRun
from shopbound.comparison.instances import NamedInstance
from shopbound.comparison.tasks import Outcome
from shopbound.core.errors import InputError
from shopbound.core.ledger import TracePoint

FORMAT = 1
_APPLICATION_ID = int.from_bytes(b"shpb")

Table = Literal["runs", "baselines"]

_GUIDE = "guide TEXT DEFAULT 'null'"
_COLUMNS = f"""key TEXT PRIMARY KEY, instance TEXT, method TEXT, seed INTEGER, status TEXT, objective REAL,
    bound REAL, bound_source TEXT, seconds REAL, stop_reason TEXT, iterations INTEGER, message TEXT,
    instance_digest TEXT, recipe TEXT, machine TEXT, ended TEXT DEFAULT CURRENT_TIMESTAMP,
    solution TEXT, trace TEXT, {_GUIDE}"""
_SCHEMA = f"""BEGIN IMMEDIATE;
    CREATE TABLE IF NOT EXISTS instances (digest TEXT PRIMARY KEY, name TEXT, instance TEXT);
    CREATE TABLE IF NOT EXISTS baselines ({_COLUMNS});
    CREATE TABLE IF NOT EXISTS runs ({_COLUMNS});
    CREATE INDEX IF NOT EXISTS runs_by_name ON runs (instance, method, seed);
    PRAGMA application_id = {_APPLICATION_ID};
    PRAGMA user_version = {FORMAT};
    COMMIT;"""
_AS_JSON = ("solution", "trace", "machine", "recipe", "guide")


class Store:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def add_instance(self, named: NamedInstance) -> None:
        row = (named.digest, _storable(named.name), named.text)
        self._connection.execute("INSERT OR IGNORE INTO instances VALUES (?, ?, ?)", row)

    def add(self, table: Table, run: PlannedRun, outcome: Outcome) -> None:
        values = vars(outcome) | {
            "key": run.key,
            "instance": run.named.name,
            "method": run.method,
            "seed": run.seed,
            "instance_digest": run.named.digest,
            "recipe": run.recipe,
        }
        row = [json.dumps(value) if name in _AS_JSON else _storable(value) for name, value in values.items()]
        marks = ", ".join("?" * len(row))
        self._connection.execute(
            f"INSERT OR REPLACE INTO {table} ({', '.join(values)}) VALUES ({marks})", row
        )

    def outcome(self, run: PlannedRun) -> Outcome | None:
        row = self._connection.execute("SELECT * FROM runs WHERE key = ?", (run.key,)).fetchone()
        return None if row is None else _outcome(row)

    def baseline(self, run: PlannedRun) -> Outcome | None:
        """One that ended in a proof, or else the one that had most time, if that is as much as is asked."""
        query = """SELECT *, status IN ('optimal', 'infeasible') AS settled,
                json_extract(recipe, '$.time_limit') AS time_limit
            FROM baselines WHERE instance_digest = :digest AND json_extract(recipe, '$.version') = :version
                AND (settled OR status IN ('feasible', 'unknown') AND time_limit >= :time_limit
                    AND json_extract(recipe, '$.threads') >= :threads)
            ORDER BY settled DESC, time_limit DESC"""
        row = self._connection.execute(query, run.recipe | {"digest": run.named.digest}).fetchone()
        return None if row is None else _outcome(row)

    def what_changed(self, run: PlannedRun) -> set[str]:
        """How a run differs from the last one stored under the same names and seed, if there is one."""
        query = """SELECT instance_digest, recipe FROM runs WHERE instance = ? AND method = ? AND seed = ?
            ORDER BY rowid DESC"""
        names = (_storable(run.named.name), _storable(run.method), run.seed)
        if (row := self._connection.execute(query, names).fetchone()) is None:
            return set()
        before = json.loads(row["recipe"]) | {"instance": row["instance_digest"]}
        now = run.recipe | {"instance": run.named.digest}
        return {name for name in now if now[name] != before.get(name)}


def _storable(value: Any) -> Any:
    """A file's name or an exception's text may hold what is not Unicode."""
    return value.encode(errors="replace").decode() if isinstance(value, str) else value


def _outcome(row: sqlite3.Row) -> Outcome:
    names = [field.name for field in fields(Outcome)]
    try:
        values = {name: json.loads(row[name]) if name in _AS_JSON else row[name] for name in names}
        values["trace"] = tuple(TracePoint(*point) for point in values["trace"])
    except (ValueError, TypeError, IndexError) as error:
        raise sqlite3.DataError("a stored run is damaged") from error
    return Outcome(**values)


@contextmanager
def open_store(path: Path | None) -> Iterator[Store]:
    """Without a path, the runs are held in memory."""
    connection = None
    try:
        connection = sqlite3.connect(path or ":memory:", isolation_level=None, timeout=30)
        connection.row_factory = sqlite3.Row
        _check_format(connection, path)
        # With a write-ahead log a commit survives `kill -9`, and need not wait for the disk.
        connection.executescript(f"PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; {_SCHEMA}")
        _add_guide_column(connection)
        yield Store(connection)
    except sqlite3.Error as error:
        raise InputError(
            f"{path}: cannot be used ({error}). Move it away, or choose another folder."
        ) from None
    finally:
        if connection is not None:
            connection.close()


def _add_guide_column(connection: sqlite3.Connection) -> None:
    """Early stores lack it. Their readers pass over it, so the format stays the same."""
    for table in get_args(Table):
        if "guide" not in {column["name"] for column in connection.execute(f"PRAGMA table_info({table})")}:
            connection.execute(f"ALTER TABLE {table} ADD COLUMN {_GUIDE}")


def _check_format(connection: sqlite3.Connection, path: Path | None) -> None:
    (version,) = connection.execute("PRAGMA user_version").fetchone()
    (application,) = connection.execute("PRAGMA application_id").fetchone()
    if application != _APPLICATION_ID and connection.execute("SELECT 1 FROM sqlite_master").fetchone():
        raise InputError(f"{path}: is another program's database. Move it away, or choose another folder.")
    if version > FORMAT:
        raise InputError(
            f"{path}: this release reads format {FORMAT}, not format {version}. Upgrade shopbound to read it."
        )
