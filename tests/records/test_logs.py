"""Spells against a count hour by hour."""

from hypothesis import given
from hypothesis import strategies as st

from maintcli.records import LogRecords
from support import records, refusal_of

SINCE, UNTIL = 5, 30
assets, hours, states = st.sampled_from("AB"), st.integers(0, 40), st.sampled_from(["x", "y", "z"])


def by_hour(log):
    spells = log.spells
    assert (spells.following != spells.state).all()
    rows = zip(spells.asset, spells.state, spells.start, spells.end, strict=True)
    found = [
        ((log.assets[a], hour), log.states[s]) for a, s, start, end in rows for hour in range(int(start), int(end))
    ]
    assert len(found) == len(dict(found))
    return dict(found)


@given(st.dictionaries(st.tuples(assets, hours), states), st.randoms())
def test_each_row_of_a_state_log_holds_until_the_next(rows, random):
    rows = {("A", 0): "x"} | rows
    lines = [f"{asset},{hour},{state}\n" for (asset, hour), state in rows.items()] * 2
    random.shuffle(lines)
    expected = {
        (asset, hour): state
        for (asset, start), state in sorted(rows.items())
        for hour in range(max(start, SINCE), UNTIL)
    }
    assert (
        by_hour(records(LogRecords, "asset,start,state\n" + "".join(lines), since=SINCE, until=UNTIL).data) == expected
    )


@given(st.dictionaries(st.tuples(assets, hours), st.tuples(st.none() | st.integers(0, 15), states)), st.randoms())
def test_overlapping_outages_count_once_for_the_first(rows, random):
    rows = {("A", 8): (1, "x"), ("B", 2): (1, "y")} | rows | {("A", 9): (1, "x")}
    lines = [
        f"{a},{hour},{'' if length is None else hour + length},{state}\n" for (a, hour), (length, state) in rows.items()
    ]
    random.shuffle(lines)
    expected = {(asset, hour): "up" for asset in "AB" for hour in range(SINCE, UNTIL)}
    for (asset, start), (length, state) in sorted(rows.items(), reverse=True):
        end = UNTIL if length is None else min(start + length, UNTIL)
        expected |= {(asset, hour): state for hour in range(max(start, SINCE), end)}
    log = records(LogRecords, "asset,start,end,state\n" + "".join(lines), since=SINCE, until=UNTIL).data
    assert by_hour(log) == expected


def test_what_is_cut_from_an_outage_log_is_counted():
    content = "asset,start,end\nA,0,4\nA,2,6\nA,8,8\nB,7,\nB,1,2\nA,9,10\n"
    found = records(LogRecords, content)
    for told in (
        "fleet is the 2 assets",
        "1 outage of zero duration",
        "1 row began during",
        "2 h in common",
        "1 outage with no end",
    ):
        assert told in " ".join(found.source.warnings)
    whole = records(LogRecords, content, fleet_size=5).data
    assert dict(zip(whole.states, whole.exposure, strict=True)) == {"up": 39, "down": 11}
    assert "names 2 assets" in refusal_of(LogRecords, content, fleet_size=1)
    assert 'row 3, column "end"' in refusal_of(LogRecords, content.replace("2,6", "6,2"))


def test_gaps_in_a_polled_log_and_states_of_no_duration_are_warned_of():
    polled = "start,state\n" + "".join(f"{hour},run\n" for hour in (*range(20), 70)) + "70,stop\n"
    warnings = " ".join(records(LogRecords, polled).source.warnings)
    assert "1 gap" in warnings
    assert "longest 51 h" in warnings
    assert "1 state of zero duration" in warnings


def test_a_log_that_runs_backwards_keeps_the_order_of_its_ties():
    rows = ["0,a\n", "5,b\n", "5,c\n", "9,a\n"]
    forward, backward = (
        by_hour(records(LogRecords, "start,state\n" + "".join(each)).data) for each in (rows, rows[::-1])
    )
    assert forward == backward
    assert forward["asset", 6] == "c"


def test_a_window_beside_the_log_is_refused_or_warned_of():
    content = "asset,start,end\n" + "".join(f"A,{hour},{hour + 1}\n" for hour in range(0, 100, 2))
    assert "runs from 0 h to 99 h" in refusal_of(LogRecords, content, since=200, until=300)
    assert 'counts as "up"' in records(LogRecords, content, until=1000, fleet_size=1).source.warnings[0]
