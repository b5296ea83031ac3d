"""The JSON result: strict JSON, full precision, whole tables. Its names are a promise to users' scripts."""

import json
import math
from dataclasses import asdict

from maintcli.results import Cell, Estimate, Metric, Result, Run, Table

FORMAT = 1


def render(run: Run) -> str:
    document = {
        "format": FORMAT,
        "case": dict(run.case),
        "provenance": asdict(run.provenance),
        "warnings": list(run.warnings),
        "records": [asdict(source) for source in run.records],
        "analyses": {name: _analysis(result) for name, result in run.analyses.items()},
    }
    # ASCII only, so that no console's code page can damage it.
    return json.dumps(document, indent=1, allow_nan=False) + "\n"


def _analysis(result: Result) -> dict[str, object]:
    return {
        "status": result.status,
        "error": result.error,
        "title": result.title,
        "metrics": {name: _metric(metric) for name, metric in result.metrics.items()},
        "tables": {name: _table(table) for name, table in result.tables.items()},
        "findings": [{"text": finding.text} for finding in result.findings],
        "checks": [{"name": c.name, "passed": bool(c.passed), "detail": c.detail} for c in result.checks],
        "method": result.method,
        "records": [asdict(source) for source in result.records],
        "assumptions": list(result.assumptions),
        "warnings": list(result.warnings),
    }


def _metric(metric: Metric) -> dict[str, object]:
    interval = {} if metric.low is None else {"low": _plain(metric.low), "high": _plain(metric.high)}
    return {"value": _plain(metric.value), **interval, "label": metric.label, "unit": metric.unit}


def _table(table: Table) -> dict[str, object]:
    keys = [column.key for column in table.columns]
    return {
        "title": table.title,
        "note": table.note,
        "columns": keys,
        "labels": {column.key: column.label for column in table.columns},
        "units": {column.key: column.unit for column in table.columns},
        "rows": [{key: _plain(row.get(key)) for key in keys} for row in table.rows],
    }


def _plain(value: Cell) -> object:
    if isinstance(value, Estimate):
        return {key: _plain(number) for key, number in asdict(value).items()}
    if isinstance(value, float) and not math.isfinite(value):
        return None
    # A numpy scalar becomes the Python value.
    return getattr(value, "item", lambda: value)()
