"""Files as people save them give the result of the clean file, or a message that settles it."""

import bz2
import gzip
import io
import lzma
import zipfile

import pytest

import phasefit as pf

pytestmark = pytest.mark.usefixtures("any_chunk_size")

CLEAN = "id,mu1,mu2,mu3\n007,1,3,20\nZoë,1.5,7.25,1200.5\n"
TABS, SEMICOLONS = CLEAN.replace(",", "\t"), CLEAN.replace(",", ";")
TRIPLES = [(1, 3, 20), (1.5, 7.25, 1200.5)]
MANY_ROWS = "mu1;mu2;mu3;name\n" + "1;3;20;a\n" * 300


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def assert_fits(result, triples):
    for name in ("n", "p", "lambda_x1", "lambda_x2", "p_x"):
        expected = getattr(pf.fit_many(*zip(*triples, strict=True)), name)
        assert list(map(float, result.column(name))) == expected.tolist()


SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": TABS.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "CR LF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "CR CR LF": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.strip(),
    "tabs": TABS,
    "runs of tabs": TABS.replace("\t1", "\t\t1"),
    "bars": CLEAN.replace(",", "|"),
    "semicolons": SEMICOLONS,
    "decimal commas": SEMICOLONS.replace(".", ","),
    "quoted decimal commas": 'id,mu1,mu2,mu3\n007,1,3,20\nZoë,"1,5","7,25","1200,5"\n',
    "thousands commas": CLEAN.replace("1200.5", '"1,200.5"'),
    "thousands points": SEMICOLONS.replace(".", ",").replace("1200", "1.200"),
    "thousands spaces": SEMICOLONS.replace(".", ",").replace("1200", "1\u00a0200"),
    "sep line": "sep=:\r\n" + CLEAN.replace(",", ":"),
    "runs of spaces": "  " + CLEAN.replace(",", "   ").replace("\n", " \r\n "),
    "spaces and quotes": CLEAN.replace(",", "  ").replace("007", '"007"'),
    "savetxt header": "# " + CLEAN.replace(",", " "),
    "padded": CLEAN.replace(",", " , "),
    "padded quotes": CLEAN.replace("007,1,", ' "007" , "1" ,'),
    "all quoted": '"' + CLEAN.strip().replace(",", '","').replace("\n", '"\n"') + '"',
    "title": "Service times; week 12, 2024\n\nRows,2,,\n" + CLEAN,
    "blank rows": "\n" + CLEAN.replace("\n", "\n\n  \n,,,\n"),
    "delimiter after each row": CLEAN.replace("\n", ",\n"),
    "delimiter after the header": CLEAN.replace("mu3", "mu3,"),
    "delimiter after the data": CLEAN.replace("20\n", "20,\n").replace(".5\n", ".5,\n"),
    "letter case": CLEAN.replace("mu", "MU_"),
    "gzip": gzip.compress(CLEAN.encode("utf-16")),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "zip": zipped({"data/": "", "data/a.csv": CLEAN, "__MACOSX/data/._a.csv": "x"}),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_a_saved_file_gives_the_clean_result(fit_content, content):
    result = fit_content(content)
    assert result.out.startswith("id,n,p,")
    assert result.column("id") == ["007", "Zoë"]
    assert_fits(result, TRIPLES)


@pytest.mark.parametrize(
    "content",
    [
        "1,3,20\n1.5,7.25,1200.5\n",
        "1;3;20\n1,5;7,25;1200,5\n",
        "1 3 20\n1,5 7,25 1200,5\n",
        "Weekly report\t\t\n1\t3\t20\n1.5\t7.25\t1200.5\n",
        "# Source: lab\n1\t3\t20\n1.5\t7.25\t1200.5\n",
        "Moments\n1\t3\t20\n1.5\t7.25\t1200.5\n",
    ],
)
def test_three_columns_without_a_header_are_raw_moments(fit_content, content):
    result = fit_content(content)
    assert_fits(result, TRIPLES)
    assert "read as raw moments" in result.err


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (SAVED["title"], "skipped 2 lines above the table, from line 1: 'Service times"),
        (SAVED["blank rows"], "skipped 9 blank rows"),
        (SAVED["Windows-1252"], "line 3 is not UTF-8, so the file is read as Windows-1252"),
        (SAVED["decimal commas"], "decimal comma"),
        ("mu1;mu2;mu3\n1.125;3;20\n", "if they group thousands, use --decimal ,"),
    ],
)
def test_what_is_skipped_or_inferred_is_reported_even_when_quiet(fit_content, content, note):
    result = fit_content(content, "--quiet")
    assert result.code == 0
    assert note in result.err


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("cp1251", "Москва"), ("gbk", "北京"), ("cp932", "東京タワー"), ("cp949", "서울")],
)
def test_other_code_pages_must_be_named(fit_content, encoding, name):
    content = CLEAN.replace("Zoë", name).encode(encoding)
    assert "line 3: the encoding is ambiguous" in fit_content(content).err
    assert fit_content(content, "--encoding", encoding).column("id") == ["007", name]


@pytest.mark.parametrize(("first", "second"), [("utf-8", "cp1252"), ("cp1252", "utf-8")])
def test_two_encodings_in_one_file_are_refused(fit_content, first, second):
    result = fit_content(CLEAN.encode(first) + "café,1,3,20\n".encode(second))
    assert result.code == 1
    assert "--encoding" in result.err


def test_bytes_outside_the_named_encoding_are_found_by_line(fit_content):
    assert "line 3 is not valid utf-8" in fit_content(SAVED["Windows-1252"], "--encoding=utf-8").err
    assert "line 4 is not valid utf-16" in fit_content(SAVED["UTF-16"] + b"x").err


@pytest.mark.parametrize("errors", ["raise", "mask"])
def test_a_comma_before_three_digits_is_ambiguous_until_the_mark_is_named(fit_content, errors):
    content = "mean;m2;m3\n1,234;3;7\n"
    refusal = fit_content(content, "--errors", errors)
    assert refusal.code == 1
    assert "line 2, column 'mean': '1,234' is ambiguous" in refusal.err
    assert "--decimal" in refusal.err
    for mark, mean in ((",", 1.234), (".", 1234)):
        rate = fit_content(content, "--decimal", mark).column("lambda_x1")
        assert float(rate[0]) == pytest.approx(pf.fit(mean, 3, 7, form="normalized").lambda_x1)


def test_one_number_or_two_is_asked_and_settled(fit_content):
    content = "1,234\n5,678\n9,999\n"
    assert "line 1 is ambiguous: is '1,234' one number or two?" in fit_content(content).err
    for options, values in [
        (["--samples", "--decimal", ","], [1.234, 5.678, 9.999]),
        (["--samples", "--decimal", "."], [1234, 5678, 9999]),
        (["--samples", "1", "--delimiter", ","], [1, 5, 9]),
        (["--samples", "2"], [234, 678, 999]),
    ]:
        rate = fit_content(content, *options).column("lambda_x1")
        assert float(rate[0]) == pytest.approx(pf.fit_samples(values).lambda_x1)


def test_a_decimal_comma_may_first_appear_late(fit_content):
    assert_fits(fit_content(MANY_ROWS + "1,5;7;90;b\n"), [(1, 3, 20)] * 300 + [(1.5, 7, 90)])


@pytest.mark.parametrize("rows", ["1.5;7;90;b\n1,5;7;90;b\n", "1,5;7;90;b\n1.500;7;90;b\n"])
def test_two_decimal_marks_in_one_file_are_refused(fit_content, rows):
    result = fit_content(MANY_ROWS + rows, "--errors", "mask")
    assert result.code == 1
    assert "is ambiguous" in result.err


def test_a_number_that_contradicts_the_named_mark_says_so(fit_content):
    result = fit_content("mu1;mu2;mu3\n1;3.0;20\n", "--decimal", ",")
    assert "'3.0' is not a finite number with a decimal comma" in result.err


def test_quotes_keep_their_text_and_stray_quotes_swallow_no_row(fit_content):
    cells = {
        '"a;b"': "a;b",
        '"two\r\nlines\n"': "two\r\nlines\n",
        '"say ""hi"""': 'say "hi"',
        '" kept "': " kept ",
        '5" disk': '5" disk',
        '"open': '"open',
        '"Big" Jim': '"Big" Jim',
    }
    result = fit_content(MANY_ROWS + "".join(f"1;3;20;{cell}\n" for cell in cells))
    assert result.column("name")[300:] == list(cells.values())


def test_a_nul_passes_through(fit_content):
    assert "\nnul\0,2," in fit_content(CLEAN.replace("007", "nul\0")).out


def test_skip_lines_keeps_the_numbering(fit_content):
    content = "mu1,mu2,mu3\nold,export,here\n\n" + CLEAN
    assert_fits(fit_content(content, "--skip-lines", 2), TRIPLES)
    assert "line 7, column 'mu1'" in fit_content(content + "a,x,3,20", "--skip-lines", 2).err


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        (" \n\n", "is empty"),
        (MANY_ROWS + '1;3;20;"open\n1;3;20;b\n', "line 302: a quote is not closed"),
        (zipped({"[Content_Types].xml": "", "xl/workbook.xml": ""}), "save the sheet as 'CSV"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), "save the sheet as 'CSV"),
        (zipped({"a.csv": CLEAN, "b.csv": CLEAN}), "holds 2 files ('a.csv', 'b.csv')"),
        (zipped({}), "archive is empty"),
        (SAVED["zip"][:-30], "damaged or cut short"),
        (gzip.compress(MANY_ROWS.encode())[:-9], "damaged or cut short"),
        (gzip.compress(gzip.compress(gzip.compress(SAVED["gzip"]))), "packed more than 3 times"),
        ('{\n"mu1": 1, "mu2": 3, "mu3": 20}', "this is one JSON document"),
        ('[{"mu1": 1, "mu2": 3, "mu3": 20},\n{"mu1"', "record 2: the JSON array is damaged"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "bytes",
)
def test_an_unusable_file_is_refused_with_its_cause(fit_content, content, cause):
    result = fit_content(content)
    assert result.code == 1
    assert cause in result.err
