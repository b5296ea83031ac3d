import pytest

from maint_plugins.montecarlo import study


@pytest.fixture(autouse=True)
def little_work(monkeypatch):
    monkeypatch.setattr(study, "LEAST_WORK", 2e5)
    monkeypatch.setattr(study, "SPARE_WORK", 2e6)
