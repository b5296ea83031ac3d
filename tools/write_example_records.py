"""Writes the synthetic records of the starters and of cases/. Run it from anywhere; the result is always the same."""

from pathlib import Path

import numpy as np
import pandas as pd

from synthetic import dated, state_log, wear, weibull_lifetimes

ROOT = Path(__file__).resolve().parent.parent
PLUGINS = ROOT / "plugins" / "maint_plugins"
CAUSES = {"hydraulics": 0.45, "brakes": 0.25, "battery": 0.15, "mast": 0.1, "tyres": 0.05}


def save(frame, path, about):
    path.parent.mkdir(exist_ok=True)
    text = frame.to_csv(index=False, lineterminator="\n")
    path.write_bytes(f"Synthetic records (not measured): {about}\n{text}".encode())


def trucks(breakdowns):
    return {
        "working": {"service": (1 - breakdowns, 500, 25), "waiting": (breakdowns, 260, 1.5)},
        "service": {"working": (0.9, 8, 6), "waiting": (0.1, 8, 6)},
        "waiting": {"repair": (1, 45, 1.2)},
        "repair": {"working": (1, 14, 2)},
    }


def truck_log(random):
    log = state_log(random, trucks(0.35), 10, 8760, 3000, lambda asset, _: asset == 6 and trucks(0.9))
    causes = random.choice(list(CAUSES), len(log), p=list(CAUSES.values()))
    return log.assign(
        asset=log.asset.str.replace("A", "Truck "),
        start=dated(log.start),
        cause=np.where(log.state == "waiting", causes, ""),
    )


def bogie_log(random):
    """In hours. The chances are near the mean matrix that Csiba prints; the stays are ours."""
    chances = {
        "1": {"11": 0.48, "20": 0.03, "21": 0.06, "31": 0.40, "40": 0.03},
        "11": {"1": 0.80, "21": 0.03, "31": 0.16, "40": 0.01},
        "20": {"21": 0.84, "31": 0.16},
        "21": {"1": 0.50, "11": 0.38, "31": 0.12},
        "30": {"31": 1.0},
        "31": {"1": 0.58, "11": 0.39, "21": 0.01, "30": 0.02},
        "40": {"41": 0.62, "42": 0.38},
        "41": {"1": 0.79, "11": 0.21},
        "42": {"1": 0.35, "11": 0.49, "31": 0.08, "41": 0.08},
    }
    days = {"1": 11, "11": 3, "20": 1, "21": 1.5, "30": 2, "31": 2.5, "40": 4, "41": 14, "42": 5}
    ways = {state: {to: (chance, 24 * days[state], 2) for to, chance in out.items()} for state, out in chances.items()}
    log = state_log(random, ways, 23, 8760, 2000)
    return log.assign(asset=log.asset.str.replace("A", "V"), start=dated(log.start))


def seal_lives(random):
    lives = weibull_lifetimes(random, 60, 2.4, 6000, (1000, 12000))
    return lives.assign(time=lives.time.round().astype(int)).rename(columns={"time": "hours"})


def fan_readings(random):
    rows = []
    for fan, (rate, growth) in enumerate([(0.004, 0), (0.004, 0.0045), (0, 0), (0.0115, 0), (0.019, 0)], 1):
        days = np.append(np.arange(0, 340, 21) + random.integers(0, 6, 17), 356)
        age = days - days[10] * (fan == 5) * (days >= days[10])
        true = 2.6 + rate * (np.expm1(growth * age) / growth if growth else age)
        true += random.normal(0, 0.05 * bool(rate), len(days)).cumsum()
        values = (true + random.normal(0, 0.15, len(days))).round(2)
        rows += [
            (day, f"Fan {fan}", value, "new bearing" * (day > 0 and a == 0).item())
            for day, value, a in zip(days, values, age, strict=True)
        ]
    frame = pd.DataFrame(rows, columns=["date", "fan", "mm/s", "repair"])
    return frame.assign(date=dated(24 * frame.date, "%Y-%m-%d"))


def paper_readings(random):
    times, values, _, _ = wear(random, "paper")
    return pd.DataFrame({"asset": "Machine 1", "time": times, "value": values.round(1)})


def loader_log(random):
    ways = {
        "loading": {"service": (0.6, 250, 20), "waiting for parts": (0.15, 140, 1.3), "repair": (0.25, 140, 1.3)},
        "service": {"loading": (1, 6, 8)},
        "waiting for parts": {"repair": (1, 70, 1.5)},
        "repair": {"loading": (1, 16, 2)},
    }
    log = state_log(random, ways, 5, 8760, 2000)
    causes = random.choice(["hydraulics", "transmission", "tyres", "electrics"], len(log), p=[0.5, 0.2, 0.2, 0.1])
    broke = (log.state.shift() == "loading") & log.state.isin(["repair", "waiting for parts"])
    causes = np.select([broke, log.state == "service"], [causes, "planned service"], "")
    return log.assign(asset=log.asset.str.replace("A", "Loader "), start=dated(log.start), cause=causes)


def gearbox_lives(random):
    lives = weibull_lifetimes(random, 48, 2.8, 9000, (2500, 22000))
    return lives.assign(time=lives.time.round(-1).astype(int))


def belt_readings(random):
    days = np.arange(0, 365, 28)
    covers = {
        f"Belt {n}": 12 - rate * days + random.normal(0, 0.04, len(days)).cumsum()
        for n, rate in enumerate((0.0195, 0.013, 0.008), 1)
    }
    frame = (pd.DataFrame(covers) + random.normal(0, 0.1, (len(days), 3))).round(1)
    return frame.assign(time=dated(pd.Series(24 * days), "%Y-%m-%d"))[["time", *covers]]


def main():
    random = np.random.default_rng
    save(truck_log(random(1)), PLUGINS / "semimarkov" / "truck-log.csv", "the states of ten fork-lift trucks")
    save(seal_lives(random(2)), PLUGINS / "lifedata" / "seal-lives.csv", "the lives of pump seals")
    save(fan_readings(random(4)), PLUGINS / "cbm_risk" / "fan-readings.csv", "the vibration of five fans")
    save(
        paper_readings(random(5)),
        ROOT / "cases" / "records" / "wear-readings.csv",
        "an exponential trend with ARIMA noise",
    )
    quarry = ROOT / "cases" / "records"
    save(loader_log(random(6)), quarry / "loader-log.csv", "the states of five wheel loaders")
    save(gearbox_lives(random(7)), quarry / "gearbox-lives.csv", "the lives of crusher gearboxes in hours")
    save(belt_readings(random(8)), quarry / "belt-covers.csv", "the thickness of three belt covers in mm")
    save(bogie_log(random(3)), ROOT / "cases" / "records" / "bogie-log.csv", "a year of 23 railway bogies")


if __name__ == "__main__":
    main()
