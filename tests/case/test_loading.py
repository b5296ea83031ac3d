import codecs
import tomllib

import pytest

import maintcli
from maintcli.case.lines import KeyLines
from support import SIMPLE, analyse, close, values, write

HUNGARIAN = '[case]\ntitle = "Hűtőgép üzemeltetése"\n' + SIMPLE


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1250"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_case_loads_as_notepad_saves_it(encoding, newline):
    run = maintcli.run(write(HUNGARIAN.replace("\n", newline).encode(encoding)))
    assert run.case["title"] == "Hűtőgép üzemeltetése"
    assert values(run.analyses["markov.line"])["availability"] == close(0.9)
    assert any("cp1250" in warning for warning in run.warnings) == (encoding == "cp1250")


@pytest.mark.parametrize(
    ("title", "page"),
    [
        ("Kühlwasserpumpe, 40 °C, 5 €", "cp1252"),
        ("Pompe à chaleur, pièce usée", "cp1252"),
        ("Manutenção de compressões", "cp1252"),
        ("Sprężarka główna", "cp1250"),
        ("Údržba čerpadla, řízení", "cp1250"),
        ("Техническое обслуживание насосной станции и ремонт оборудования", "cp1251"),
    ],
)
def test_a_legacy_code_page_is_recognised(title, page):
    assert maintcli.run(write(f'[case]\ntitle = "{title}"\n{SIMPLE}'.encode(page))).case["title"] == title


@pytest.mark.parametrize("content", [b"PK\x03\x04\x00\x00\xff\xfe\x81", codecs.BOM_UTF16_LE + b"a\x00b"])
def test_a_file_that_is_not_text_is_refused(faults_of, content):
    assert "not a text file" in faults_of(content)[0].cause


def test_a_missing_file_points_to_the_one_that_notepad_renamed():
    write(SIMPLE, "case.toml.txt")
    with pytest.raises(maintcli.InputError, match=r"Did you mean case\.toml\.txt"):
        maintcli.run("case.toml")


def test_all_faults_come_together_with_their_lines(faults_of):
    faults = faults_of("""\
[case]
curency = "EUR"
[markov.line]
up = ["runing"]
horizont = "3 months"
transitions = [
  { from = "running", to = "failed", mean_time = -1000 },
  { form = "failed", to = "running", mean_time = 7,5 },
  { from = "failed", to = "running", rate = 1, mean_time = 1 },
]
[markow.other]
""")
    assert [(fault.line, fault.key[-1], fault.cure) for fault in faults] == [
        (2, "curency", "Did you mean currency?"),
        (4, 0, "Did you mean running?"),
        (5, "horizont", "Did you mean horizon?"),
        (5, "horizont", "Use one of s, min, h, d, wk, y."),
        (7, "mean_time", "Give a positive value."),
        (8, "mean_time", "Write 7.5."),
        (8, "form", "Did you mean from?"),
        (9, 2, "Keep one: each is 1 / the other."),
        (11, "markow", "Did you mean markov?"),
    ]
    assert {fault.file for fault in faults} == {"case.toml"}


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("horizon = 1000,5", "decimal comma"),
        ("horizon = 1.000,5", "Write 1000.5"),
        ("horizon = 10,000", "thousands mark"),
        ("horizon = 10 000", "Write 10000"),
        ('horizon = "7,5 d"', "decimal comma"),
        ("horizon = 30 d", 'Write "30 d"'),
        ("horizon = “30 d”", "curly quotes"),
        ("horizon = 1.200.000", "Write 1200000"),
        ("horizon = 1/8", "Write 0.125"),
        ("states.failed.entry_cost = '45 EUR'", "Leave out the unit"),
        ("horizon = true", "not a number"),
        ("horizon = inf", "not a finite number"),
        ("horizon = 1e300", "out of range"),
        ("horizon = 0", "not above zero"),
        ("horizon = 2024-01-01", "not a number"),
        ("horizon =\N{NO-BREAK SPACE}5", "no-break space"),
        ("times = [1, -2]", "negative"),
        ("initial = running", 'Write "running"'),
        ("states = 3", "must be a table"),
        (r'title = "C:\Users\me\log.csv"', "Windows path"),
        (r'title = "C:\new\table.csv"', "Windows path"),
        (r'title = "data\records.xlsx"', "Windows path"),
        (r'title = "my\data"', "Windows path"),
        ('up = ["failed"]', "given twice"),
    ],
)
def test_a_slip_is_called_by_its_name(faults_of, typed, said):
    (fault,) = faults_of(SIMPLE.replace("horizon = 1000", typed))
    assert said in str(fault)
    assert fault.line == 3


@pytest.mark.parametrize("typed", [r"'C:\new\table.csv'", r'"C:\\new\\table.csv"', r'"caf\u00e9.csv"'])
def test_a_path_that_is_written_rightly_is_taken(typed):
    assert analyse(f"{SIMPLE}title = {typed}").title == tomllib.loads(f"a = {typed}")["a"]


def test_a_point_that_may_mark_thousands_is_warned_of():
    assert "write 4500" in maintcli.run(write(SIMPLE.replace("cost = 50", "cost = 4.500"))).warnings[0]
    assert not maintcli.run(write(SIMPLE.replace("cost = 50", "cost = 4.125"))).warnings


def test_a_decimal_comma_that_is_valid_toml_is_warned_of():
    assert "1,5 was read as two numbers" in maintcli.run(write(f"{SIMPLE}times = [1,5, 10]")).warnings[0]
    assert not maintcli.run(write(f"{SIMPLE}times = [1,5,10]")).warnings


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "no analysis"),
        (SIMPLE.replace("markov.line", "markov"), "name of its own"),
        ('title = "x"\n' + SIMPLE, "under [case]"),
        ("[case]\nformat = 2\n" + SIMPLE, "newer maint"),
        ("case = 3\n" + SIMPLE, "must be a table"),
        (SIMPLE.replace('from = "failed", ', ""), "The key from is missing"),
        ("a = " + "[" * 5000, "nested too deeply"),
    ],
)
def test_a_case_of_the_wrong_shape_is_refused(faults_of, text, said):
    (fault,) = faults_of(text)
    assert said in str(fault)


def test_every_key_is_traced_to_its_line():
    lines = KeyLines(
        '''\
when = 1979-05-27 07:32:00  # [not.a.table]
text = """two
lines = "x" """
a."b.c".d = [ # one
  [1, 2],
  { e = '}' },
]
[[list]]
[[list]]
x = 1
[list.inner]
y = 2
'''
    )
    expected = {("a", "b.c", "d"): 4, ("a", "b.c", "d", 0, 1): 5, ("a", "b.c", "d", 1, "e"): 6, ("list", 0): 8}
    expected |= {("list", 1, "x"): 10, ("list", 1, "inner", "y"): 12, ("list", 1, "absent"): 9, ("lines",): None}
    assert {key: lines.line(key) for key in expected} == expected
