"""The JSON result: strict JSON, full precision, whole tables. Its names are a promise to users' scripts."""

import json
import math
from dataclasses import asdict
from typing import Any

from maintcli.report import summary
from maintcli.results import Cell, Estimate, Metric, Requirement, Result, Run, Scenario, Table

FORMAT = 1
_encode = json.JSONEncoder(allow_nan=False).encode


def render(run: Run, case_path: str = "") -> str:
    document = as_data(run)
    document["provenance"]["case_path"] = case_path
    return dumps(document)


def dumps(document: object) -> str:
    """ASCII only, so that no console's code page can damage it."""
    return _indented(document, "\n") + "\n"


def _indented(value: object, lead: str) -> str:
    """A row, or anything else that holds no list, stands on one line."""
    parts = value.values() if isinstance(value, dict) else value if isinstance(value, list | tuple) else ()
    inner = lead + " "
    if isinstance(value, dict) and any(
        isinstance(part, list | tuple) or (isinstance(part, dict) and "low" not in part) for part in parts
    ):
        return (
            "{"
            + ",".join(f"{inner}{_encode(key)}: {_indented(part, inner)}" for key, part in value.items())
            + lead
            + "}"
        )
    if not isinstance(value, dict) and any(isinstance(part, dict) for part in parts):
        return "[" + ",".join(inner + _indented(part, inner) for part in parts) + lead + "]"
    return _encode(value)


def as_data(run: Run, rows: bool = True) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "case": dict(run.case),
        "provenance": asdict(run.provenance),
        "requirements": list(map(_requirement, run.requirements)),
        "actions": [
            {
                "text": each.text,
                "money_per_year": _plain(each.money_per_year),
                "urgent": bool(each.urgent),
                "source": each.source,
            }
            for each in summary.actions(run)
        ],
        "warnings": list(run.warnings),
        "plant": list(map(asdict, run.plant)),
        "records": list(map(asdict, run.records)),
        "scenarios": {name: _scenario(scenario) for name, scenario in run.scenarios.items() if rows},
        "analyses": {name: _analysis(result) for name, result in run.analyses.items() if rows},
    }


def _requirement(requirement: Requirement) -> dict[str, object]:
    named = {key: getattr(requirement, key) for key in ("metric", "verdict", "title", "at_least", "at_most", "reason")}
    return {**named, **metric(requirement.figure or Metric(None, ""))}


def _scenario(scenario: Scenario) -> dict[str, object]:
    return {
        "note": scenario.note,
        "overrides": list(scenario.overrides),
        "rerun": list(scenario.rerun),
        "investment": scenario.investment,
        "saving_per_year": _plain(scenario.saving),
        "payback_years": _plain(scenario.payback_years),
        "savings": {name: _plain(saving) for name, saving in scenario.savings.items()},
        "requirements": list(map(_requirement, scenario.requirements)),
        "records": list(map(asdict, scenario.records)),
        "analyses": {name: _analysis(result) for name, result in scenario.analyses.items()},
    }


def _analysis(result: Result) -> dict[str, object]:
    return {
        "status": result.status,
        "error": result.error,
        "title": result.title,
        "metrics": {name: metric(each) for name, each in result.metrics.items()},
        "tables": {name: _table(table) for name, table in result.tables.items()},
        "findings": [
            {"text": each.text, "action": bool(each.action), "money_per_year": _plain(each.money_per_year)}
            for each in result.findings
        ],
        "checks": [{"name": c.name, "passed": bool(c.passed), "detail": c.detail} for c in result.checks],
        "method": result.method,
        "assumptions": list(result.assumptions),
        "inputs": list(map(asdict, result.inputs)),
        "records": list(map(asdict, result.records)),
        "warnings": list(result.warnings),
    }


def metric(figure: Metric) -> dict[str, object]:
    interval = {} if figure.low is None else {"low": _plain(figure.low), "high": _plain(figure.high)}
    return {"value": _plain(figure.value), **interval, "label": figure.label, "unit": figure.unit}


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
        return {key: _plain(number) for key, number in vars(value).items()}
    if value is None or isinstance(value, str | int):
        return value
    # A numpy scalar becomes the Python value.
    number = value.item() if hasattr(value, "item") else float(value)
    return number if math.isfinite(number) else None
