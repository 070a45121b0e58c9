"""What `say --file` reads of each format, as `--show-text` prints it."""

import html
import re
import textwrap
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from threading import Thread

import pytest
from written_documents import SCAN, archive, column, docx, drawn, epub, odt, pdf, word_paragraph, xhtml

# Each block has its level as a heading, or 0.
BOOK = [
    (1, "The Arrival"),
    (0, "The ship came in at dawn, and the naïve café owner paid $5.50 for “fish & chips” on the quay."),
    (2, "The Crew"),
    (0, "Nobody came ashore until the bell rang at 9:30, and by then the señora had gone home to bed."),
    (1, "The Departure"),
    (0, "It left at dusk."),
]


def as_markdown(blocks):
    return "".join(f"{'#' * level} {text}".strip() + "\n\n" for level, text in blocks)


def as_html(blocks):
    tags = (f"h{level}" if level else "p" for level, _ in blocks)
    return "".join(
        f"<{tag}>{html.escape(text)}</{tag}>\n" for tag, (_, text) in zip(tags, blocks, strict=True)
    )


def as_docx(blocks):
    return docx("".join(word_paragraph(text, f"berschrift{level}") for level, text in blocks))


def as_odt(blocks):
    heading = '<text:h text:outline-level="{}">{}</text:h>'
    paragraph = "<text:p>{1}</text:p>"
    return odt(
        "".join((heading if level else paragraph).format(level, html.escape(text)) for level, text in blocks)
    )


def as_rtf(blocks, unicode=False):
    def escape(found):
        return rf"\u{ord(found[0])}?" if unicode else rf"\'{found[0].encode('cp1252').hex()}"

    body = "".join(rf"\pard\s{level} {re.sub(r'[^ -~]', escape, text)}\par " for level, text in blocks)
    return (
        r"{\rtf1\ansi{\stylesheet{\s1 heading 1;}{\s2 heading 2;}}{\header Draft\par}" + body + "}"
    ).encode()


def as_pdf(blocks):
    page = ""
    y = 700
    for level, text in blocks:
        lines = textwrap.wrap(text, 60)
        page += drawn(text, 72, y, 22 - 4 * level) if level else column(lines, y=y)
        y -= 12 * len(lines) + 20
    return pdf([page + drawn("1", 300, 40)])


def as_page(blocks, declared, encoding):
    return f'<!DOCTYPE html><meta charset="{declared}"><title>Tab</title>{as_html(blocks)}'.encode(encoding)


CONTENTS = [("The Arrival", "part%200.xhtml", []), ("The Departure", "part%201.xhtml", [])]
SAVED = {
    "book.md": lambda blocks: as_markdown(blocks).replace("\n", "\r\n").encode("utf-8-sig"),
    "wide.txt": lambda blocks: as_markdown(blocks).encode("utf-16"),
    "western.txt": lambda blocks: as_markdown(blocks).encode("cp1252"),
    "book.html": lambda blocks: as_page(blocks, "utf-8", "utf-8"),
    "western.HTM": lambda blocks: as_page(blocks, "iso-8859-1", "cp1252"),
    "mac.html": lambda blocks: as_page(blocks, "macintosh", "mac-roman"),
    "resaved.html": lambda blocks: as_page(blocks, "windows-1252", "utf-8"),
    "wide-page": lambda blocks: as_page(blocks, "utf-8", "utf-16"),
    "two.epub": lambda blocks: epub([as_html(blocks[:4]), as_html(blocks[4:])], CONTENTS, version=2),
    "three.epub": lambda blocks: epub([as_html(blocks[:4]), as_html(blocks[4:])], CONTENTS),
    "wide.epub": lambda blocks: epub(
        [""], extra={"OPS/part 0.xhtml": xhtml(as_html(blocks)).encode("utf-16")}
    ),
    "book.docx": as_docx,
    "book.odt": as_odt,
    "book.rtf": as_rtf,
    "unicode.doc": lambda blocks: as_rtf(blocks, unicode=True),
    "book.pdf": as_pdf,
}


@pytest.fixture
def say(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(name, content, *flags):
        Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
        return command("say", "--file", name, *flags)

    return run


@pytest.fixture
def reads_as(say):
    def check(name, content, text):
        status, shown, errors = say(name, content, "--show-text")
        assert (status, errors) == (0, "")
        assert shown == say("expected.txt", text, "--show-text")[1]

    return check


@pytest.fixture(scope="module")
def sound_of_the_book(tmp_path_factory):
    import spssx

    path = tmp_path_factory.mktemp("book") / "book.wav"
    spssx.Voice.load().speak(as_markdown(BOOK), speed=4).save(path)
    return path.read_bytes()


@pytest.mark.parametrize("name", SAVED)
def test_the_same_text_in_any_format_and_encoding_gives_the_same_sound(name, say, sound_of_the_book):
    assert say(name, SAVED[name](BOOK), "-o", "a.wav", "--speed", 4)[0] == 0
    assert Path("a.wav").read_bytes() == sound_of_the_book


@pytest.mark.parametrize("name", ["book.html", "three.epub", "book.docx", "book.odt", "book.rtf", "book.pdf"])
def test_a_documents_own_text_is_never_markup(name, say):
    lines = [
        "<speak>Say [this](target) now.",
        "# one",
        "Use <!-- aside --> and <b>bold</b>.",
        "Write &eacute; so.",
    ]
    status, shown, _ = say(name, SAVED[name]([(0, line) for line in lines]), "--show-text")
    assert status == 0
    for word in "speak", "target", "aside", "eacute", r"(#|hash|number) one":
        assert re.search(word, shown)


def test_files_are_read_in_turn_and_an_empty_one_is_named(say, command):
    Path("b.txt").write_text("")
    Path("c.txt").write_text("<speak>Third.</speak>")
    status, shown, errors = say("a.html", "<p>First.", "-f", "b.txt", "--file", "c.txt", "--show-text")
    assert (status, shown.splitlines()[::2]) == (0, ["First.", "Third."])
    assert "b.txt has nothing to say" in errors


@pytest.mark.parametrize("main", ["main", "div"])
def test_a_web_page_loses_all_but_its_text(main, reads_as):
    page = f"""<!doctype html><title>Tab</title><style>p {{color: red}} .tab {{display: none}}
        .tab.open {{display: block}} @media print {{ p {{display: none}} }}</style>
        <header>Site name<nav><a href="/">Home</a></nav></header><script>var a = "<p>code</p>";</script>
        <div class="sidebar"><a href="https://example.org/">Friends</a></div>
        <{main}><h1>Fish<a class="headerlink" href="#a">¶</a></h1><!-- remark -->
        <ul><li><a href="#a">One</a><li><a href="#b">Two</a><li><a href="#c">Three</a></ul>
        <p>It is a <a href="/cod">cod</a>,<sup><a href="#n">1</a></sup> un<b>believ</b>ably
        big<span class="pagenum">[Pg 12]</span> at 5 m<sup>2</sup>.<p hidden>Secret<p class="tab">Shut
        <p class="tab open">Open on the 1<sup>st</sup>.<p style="display: none">Gone</p>
        <ol start="3"><li>Wash<li>Fry</ol><table><tr><th>Name<td>Bob</table></{main}>
        <aside>Advert</aside><footer>Copyright</footer><noscript>Turn it on</noscript>"""
    text = (
        "# Fish\n\nIt is a cod, unbelievably big at 5 m².\n\nOpen on the 1st.\n\n3. Wash\n4. Fry\n- Name, Bob"
    )
    reads_as("a.html", page, text)


@pytest.mark.parametrize(
    ("page", "text"),
    [
        (
            "<title>Tides</title><header><h1>Tides</h1><p>Ann Lee</header><h1>One</h1><p>Rain.",
            "# Tides\n\nAnn Lee\n\n# One\n\nRain.",
        ),
        (
            "<div><header><h2>One</h2></header>Rain.</div><div><header><h2>Two</h2></header>Wind.</div>",
            "## One\n\nRain.\n\n## Two\n\nWind.",
        ),
        (
            "<header><h1>My site</h1></header><div><header><h1>One</h1></header>Rain.</div>",
            "# One\n\nRain.",
        ),
        ('<div id="header">My site</div><h1>One</h1>Rain.<div id="footer">By me</div>', "# One\n\nRain."),
        (
            '<main><p class="running-head">Tides</p>Rain.<footer>Page 2</footer>'
            '<aside><a href="https://example.org/">Share</a></aside></main>',
            "Rain.",
        ),
        ('<speak>On <sub alias="the web">WWW</sub>.</speak>', "On the web."),
    ],
)
def test_a_pages_own_headers_are_read_and_its_sites_are_not(page, text, reads_as):
    reads_as("a.html", page, text)


def test_an_epub_loses_its_running_heads(reads_as):
    page = "<header>THE HARBOUR</header><header><h1>{}</h1></header><p>Rain.</p><footer>12</footer>"
    reads_as("a.epub", epub([page.format("One"), page.format("Two")]), "# One\n\nRain.\n\n# Two\n\nRain.")


@pytest.mark.parametrize("name", ["book.docx", "book.rtf", "book.pdf"])
def test_a_typed_table_of_contents_is_left_out_but_a_list_in_the_text_is_not(name, reads_as):
    towns = ["Leeds", "York", "Hull"]
    chapters = [block for town in towns for block in [(1, town), (0, "It rained.")]]
    contents = [(0, "Contents"), *((0, f"{town} {page}") for page, town in enumerate(towns, 2))]
    reads_as(name, SAVED[name](contents + chapters), as_markdown(chapters))
    listing = [(0, "We saw three towns."), *((0, f"{town}.") for town in towns), *chapters]
    reads_as(name, SAVED[name](listing), as_markdown(listing))


def test_a_break_between_scenes_sounds_as_in_plain_text(say):
    assert say("a.html", "<p>One.<hr><p>Two.<p>#<p>Three.", "-o", "a.wav")[0] == 0
    assert say("b.txt", "One.\n\n* * *\n\nTwo.\n\n* * *\n\nThree.", "-o", "b.wav")[0] == 0
    assert Path("a.wav").read_bytes() == Path("b.wav").read_bytes()


def test_a_page_that_never_closes_its_tags_is_read(reads_as):
    reads_as("a.html", "<font>" * 5000 + "Deep.", "Deep.")


def test_an_epub_loses_its_page_breaks_and_reads_notes_after_their_chapter(reads_as):
    first = """<h1>One</h1><p>A long<span epub:type="pagebreak" title="7"/> day<a epub:type="noteref"
        href="#n">1</a> <span role="doc-pagebreak">8</span>ended<span class="folio">9</span>.</p>
        <aside epub:type="footnote" id="n"><p>The note.</p></aside><p><![CDATA[Then]]>&#160;night.</p>"""
    fonts = '<encryption><CipherReference URI="OPS/font.otf"/></encryption>'
    extra = {"OPS/book.css": ".folio { visibility: hidden }", "META-INF/encryption.xml": fonts}
    book = epub([first, "<h1>Two</h1><p>Dawn.</p>"], extra=extra)
    reads_as("a.epub", book, "# One\n\nA long day ended.\n\nThen night.\n\nThe note.\n\n# Two\n\nDawn.")


def test_word_is_read_with_its_changes_accepted(reads_as):
    item = '<w:p><w:pPr><w:numPr><w:numId w:val="1"/></w:numPr></w:pPr><w:r><w:t>{}</w:t></w:r></w:p>'
    body = (
        word_paragraph("Fish 3", "Verzeichnis1")
        + """<w:p><w:r><w:t>A bi</w:t></w:r><w:r><w:softHyphen/><w:t xml:space="preserve">g </w:t></w:r>
        <w:del><w:r><w:delText>old</w:delText></w:r></w:del><w:ins><w:r><w:t>new</w:t></w:r></w:ins>
        <w:r><w:footnoteReference w:id="2"/><w:tab/><w:instrText>HYPERLINK</w:instrText></w:r>
        <w:r><w:rPr><w:vanish/></w:rPr><w:t>hidden</w:t></w:r>
        <w:hyperlink><w:r><w:t>boat.</w:t></w:r></w:hyperlink></w:p>"""
        + item.format("Wash")
        + item.format("Fry")
        + f"<w:tbl><w:tr><w:tc>{word_paragraph('Name')}</w:tc>"
        + f"<w:tc>{word_paragraph('Bob')}</w:tc></w:tr></w:tbl>"
        + f"<w:sdt><w:sdtContent>{word_paragraph('Last.')}</w:sdtContent></w:sdt>"
    )
    numbering = """<w:abstractNum w:abstractNumId="0"><w:lvl w:ilvl="0"><w:numFmt w:val="decimal"/>
        <w:lvlText w:val="%1."/></w:lvl></w:abstractNum>
        <w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num>"""
    notes = f'<w:footnote w:id="2">{word_paragraph("The note.")}</w:footnote>'
    book = docx(body, numbering=numbering, footnotes=notes, header1=word_paragraph("Draft"))
    reads_as("a.docx", book, "A big new boat.\n\n1. Wash\n2. Fry\n- Name, Bob\n\nLast.\n\nThe note.")


def test_libreoffice_is_read_without_comments_and_deletions(reads_as):
    body = """<text:tracked-changes><text:p>Deleted</text:p></text:tracked-changes>
        <text:table-of-content><text:p>Fish 3</text:p></text:table-of-content>
        <text:p>A<text:s text:c="999999999"/>big<office:annotation>
        <text:p>Really?</text:p></office:annotation>
        boat<text:note><text:note-citation>1</text:note-citation><text:note-body><text:p>The note.</text:p>
        </text:note-body></text:note> of 5 m<text:span text:style-name="T">2</text:span>.</text:p>
        <text:list text:style-name="L"><text:list-item><text:p>Wash</text:p></text:list-item>
        <text:list-item><text:p>Fry</text:p></text:list-item></text:list>"""
    styles = """<style:style style:name="T">
        <style:text-properties style:text-position="super 58%"/></style:style>
        <text:list-style style:name="L"><text:list-level-style-number text:level="1" style:num-format="1"
        style:num-suffix="."/></text:list-style>"""
    reads_as("a.odt", odt(body, styles), "A big boat of 5 m².\n\n1. Wash\n2. Fry\n\nThe note.")


def test_rtf_is_read_without_its_hidden_parts(reads_as):
    book = rb"""{\rtf1\ansi\ansicpg1252{\fonttbl{\f0\fcharset0 Arial;}{\f1\fcharset238 Arial CE;}}
{\info{\title Tab}}{\*\generator Writer}{\footer\pard Page\par}
\pard A {\v hidden }{\deleted old }{\field{\*\fldinst HYPERLINK "http://example.org"}{\fldrslt big}} bo
at{\super\chftn{\footnote\pard\plain\chftn  The note.}} from {\f1 \'a3\'f3d\'9f}{\pict\bin3 }{}}.\par
\trowd\intbl Name\cell Bob\cell\row\pard Smile \u-10179?\u-8704?\par}"""
    reads_as("a.rtf", book, "A big boat from Łódź.\n\n- Name, Bob\n\nSmile 😀\n\nThe note.")


PROSE = (
    "When the tide had turned the fishermen pushed their boats into the grey water and rowed out past the "
    "lighthouse, where the wind was stronger and the nets were heavy with herring, and they did not come "
    "home again until the lamps of the village had been lit for many hours and the children were asleep."
)


@pytest.mark.parametrize("drawing", ["by column", "right first", "by row"])
def test_two_columns_are_read_one_after_the_other(drawing, reads_as):
    lines = textwrap.wrap(PROSE, 34)
    left = [drawn(line, 72, 680 - 12 * at) for at, line in enumerate(lines[:5])]
    right = [drawn(line, 300, 680 - 12 * at) for at, line in enumerate(lines[5:])]
    by_row = [line for pair in zip(left, [*right, ""], strict=False) for line in pair]
    body = {"by column": left + right, "right first": right + left, "by row": by_row}[drawing]
    title = "A title that spans both columns"
    last = "The last line runs across the whole width of the printed page."
    page = drawn(last, 72, 580) + "".join(body) + drawn(title, 100, 720, 18)
    reads_as("a.pdf", pdf([page]), f"# {title}\n\n{PROSE}\n\n{last}")


def test_a_table_in_a_pdf_is_read_by_rows(reads_as):
    rows = [("Name", "Home town"), ("Robert", "Bristol"), ("Ann", "Aberdeen"), ("Katherine", "York")]
    page = "".join(
        drawn(a, 72, 600 - 14 * at) + drawn(b, 200, 600 - 14 * at) for at, (a, b) in enumerate(rows)
    )
    reads_as("a.pdf", pdf([page]), "".join(f"- {a}, {b}\n" for a, b in rows))


def test_a_sentence_runs_on_past_running_heads_page_numbers_and_footnotes(reads_as):
    lines = textwrap.wrap(PROSE, 40)
    pages = []
    for number in range(4):
        head = f"{number + 11}   {['The Harbour', 'Tides', 'The Harbour', 'Nets'][number]}"
        foot = drawn(f"Page {number + 1} of 4", 270, 40)
        pages.append(drawn(head, 72, 760) + column(lines[2 * number : 2 * number + 2]) + foot)
    pages[0] += drawn("1 The note.", 72, 300, 8)
    pages[1] += "BT /F 60 Tf 0.7 0.7 -0.7 0.7 200 200 Tm (DRAFT) Tj ET"
    reads_as("a.pdf", pdf(pages), f"{PROSE}\n\nThe note.")


def test_lines_of_the_text_are_not_taken_for_running_heads(reads_as):
    lines = ["It rained all day and all night,", "and the river rose over the road", "to the mill."]
    pages = [drawn(f"Chapter {number}", 72, 730) + column(lines) for number in (1, 2, 3)]
    reads_as("a.pdf", pdf(pages), "".join(f"Chapter {n}\n\n{' '.join(lines)}\n\n" for n in (1, 2, 3)))


def test_broken_words_and_a_drop_cap_are_joined(reads_as):
    page = drawn("T", 72, 688, 28) + column(
        ["he lighthouse keeper saw the fish-", "ermen pass the far away light-"], 90
    )
    page += column(["house on a well-known and quite well-", "known day."], y=676)
    text = "The lighthouse keeper saw the fishermen pass the far away lighthouse"
    reads_as("a.pdf", pdf([page]), f"{text} on a well-known and quite well-known day.")


def test_scanned_pages_among_others_are_named(say):
    status, shown, errors = say("a.pdf", pdf([column(["First."]), SCAN, column(["Last."])]), "--show-text")
    assert (status, shown.splitlines()[::2]) == (0, ["First.", "Last."])
    assert "a.pdf: 1 of its 3 pages, from page 2, are pictures" in errors


PASSWORD = (
    f"/ID [<00> <00>] /Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O <{'11' * 32}> /U <{'22' * 32}> >>"
)
DRM = {"META-INF/encryption.xml": '<encryption><CipherReference URI="OPS/part%200.xhtml"/></encryption>'}
ODT_PASSWORD = {"META-INF/manifest.xml": "<manifest><file-entry><encryption-data/></file-entry></manifest>"}
REFUSED = {
    "scan.pdf": (pdf([SCAN, SCAN + drawn("Scanned by a library", 72, 20)]), "is scanned"),
    "secret.pdf": (pdf([column(["Text."])], trailer=PASSWORD), "locked with a password"),
    "cut.pdf": (pdf([column(["Text."])])[:100], "is damaged"),
    "bought.epub": (epub(["<p>Text.</p>"], extra=DRM), "locked with DRM"),
    "cut.epub": (epub(["<p>Text.</p>"])[:900], "is damaged"),
    "error.epub": (b"<html>Not found</html>", "is damaged"),
    "secret.docx": (b"\xd0\xcf\x11\xe0" + bytes(600), "locked with a password"),
    "old.doc": (b"\xd0\xcf\x11\xe0" + bytes(600), "save it as DOCX"),
    "broken.docx": (docx("<w:p>"), "word/document.xml, line 1"),
    "secret.odt": (odt("", extra=ODT_PASSWORD), "locked with a password"),
    "cut.rtf": (rb"{\rtf1 Text", "is damaged"),
    "photos.zip": (archive({"a.jpg": ""}), "not EPUB, DOCX or ODT"),
    "empty.html": (b"<script>run()</script>", "has nothing to say"),
}


@pytest.mark.parametrize("name", REFUSED)
@pytest.mark.parametrize("output", ["a.wav", "a.m4b"])
def test_what_cannot_be_read_is_refused_by_name(name, output, say, tmp_path):
    content, reason = REFUSED[name]
    status, _, errors = say(name, content, "-o", output)
    assert (
        status == 1 and errors.startswith(f"spssx: {name} ") and reason in errors and errors.count("\n") == 1
    )
    assert [path.name for path in tmp_path.iterdir()] == [name]


@pytest.mark.parametrize(
    ("member", "size", "limit"), [("film.mp4", 600_000_000, "500 MB"), ("more.xhtml", 60_000_000, "50 MB")]
)
def test_an_archive_is_refused_by_its_stated_size(member, size, limit, command, tmp_path):
    (path := tmp_path / "a.epub").write_bytes(epub(["<p>Text.</p>"]))
    with zipfile.ZipFile(path, "a") as file:
        file.writestr(member, "")
        file.getinfo(member).file_size = size
    status, _, errors = command("say", "-f", path, "--show-text")
    assert status == 1 and f"the limit is {limit}" in errors


def test_nothing_in_a_document_is_fetched(reads_as, tmp_path):
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    (outside := tmp_path / "outside.txt").write_text("Outside")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/a"
        body = f'<link rel="stylesheet" href="{url}"/><img src="{url}"/><iframe src="{url}"/><p>Inside.</p>'
        prologue = (
            f'<!DOCTYPE d SYSTEM "{url}" [<!ENTITY a SYSTEM "{outside.as_uri()}"><!ENTITY b SYSTEM "{url}">]>'
        )
        try:
            reads_as("a.html", body, "Inside.")
            reads_as("a.epub", epub([body]), "Inside.")
            reads_as("a.docx", docx("<w:p><w:r><w:t>&a;In&b;side.</w:t></w:r></w:p>", prologue), "Inside.")
        finally:
            server.shutdown()
    assert not asked
