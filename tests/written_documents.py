"""Small documents in each format, written from their parts."""

import html
import io
import zipfile

from PIL import Image

WORD = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
OFFICE = " ".join(
    f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for prefix, name in [(each, each) for each in ("office", "text", "style", "table")]
    + [("draw", "drawing")]
)
DUBLIN_CORE = 'xmlns:dc="http://purl.org/dc/elements/1.1/"'


def picture(form="PNG"):
    file = io.BytesIO()
    Image.new("RGB", (30, 40), "red").save(file, form)
    return file.getvalue()


def archive(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as opened:
        for name, content in members.items():
            opened.writestr(name, content)
    return file.getvalue()


def xhtml(body, head=""):
    return (
        '<?xml version="1.0"?><html xmlns="http://www.w3.org/1999/xhtml" '
        f'xmlns:epub="http://www.idpf.org/2007/ops"><head><title/>{head}</head><body>{body}</body></html>'
    )


def epub(bodies, contents=(), version=3, title="The Harbour", extra=None):
    """The files are "part 0.xhtml" and so on, stored in reverse. `contents` holds (title, link, children)."""

    def listed(entries):
        items = (f'<li><a href="{link}">{name}</a>{listed(inner)}</li>' for name, link, inner in entries)
        return f"<ol>{''.join(items)}</ol>" if entries else ""

    def points(entries):
        return "".join(
            f"<navPoint><navLabel><text>{name}</text></navLabel>"
            f'<content src="{link}"/>{points(inner)}</navPoint>'
            for name, link, inner in entries
        )

    numbers = range(len(bodies))
    items = "".join(
        f'<item id="p{n}" href="part%20{n}.xhtml" media-type="application/xhtml+xml"/>' for n in numbers[::-1]
    )
    spine = "".join(f'<itemref idref="p{n}"/>' for n in numbers)
    if version == 3:
        meta = (
            '<meta refines="#second" property="role">trl</meta><dc:creator id="second">Bo Chen</dc:creator>'
        )
        items += '<item id="a" href="art.png" media-type="image/png" properties="cover-image"/>'
        items += '<item id="nav" href="nav.xhtml" media-type="application/xhtml+xml" properties="nav"/>'
        spine = '<itemref idref="nav"/>' + spine
    else:
        meta = '<meta name="cover" content="a"/><dc:creator role="trl">Bo Chen</dc:creator>'
        items += '<item id="a" href="art.png" media-type="image/png"/>'
        items += '<item id="ncx" href="toc.ncx" media-type="application/x-dtbncx+xml"/>'
    members = {
        "mimetype": "application/epub+zip",
        "META-INF/container.xml": '<container><rootfile full-path="OPS/book.opf"/></container>',
        "OPS/book.opf": f'<package xmlns="http://www.idpf.org/2007/opf" {DUBLIN_CORE}><metadata>'
        f"<dc:title>{html.escape(title)}</dc:title><dc:creator>Ann Léa</dc:creator>{meta}</metadata>"
        f"<manifest>{items}</manifest><spine>{spine}</spine></package>",
        "OPS/nav.xhtml": xhtml(f'<h1>Where to</h1><nav epub:type="toc">{listed(contents)}</nav>'),
        "OPS/toc.ncx": f"<ncx><navMap>{points(contents)}</navMap></ncx>",
        "OPS/art.png": picture(),
    }
    head = '<link rel="stylesheet" href="book.css"/><script src="a.js"/>'
    members |= {f"OPS/part {n}.xhtml": xhtml(bodies[n], head) for n in numbers[::-1]}
    return archive(members | (extra or {}))


def word_paragraph(text, style=""):
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/></w:pPr><w:r><w:t>{html.escape(text)}</w:t></w:r></w:p>'


def docx(body, prologue="", **parts):
    """Its styles have the ids that a German Word gives them."""
    names = {"berschrift1": "heading 1", "berschrift2": "heading 2", "Verzeichnis1": "toc 1"}
    parts["styles"] = "".join(
        f'<w:style w:styleId="{key}"><w:name w:val="{name}"/></w:style>' for key, name in names.items()
    )
    members = {f"word/{name}.xml": f"<w:{name} {WORD}>{xml}</w:{name}>" for name, xml in parts.items()}
    members["word/document.xml"] = f"{prologue}<w:document {WORD}><w:body>{body}</w:body></w:document>"
    return archive(members)


def odt(body, styles="", extra=None):
    content = (
        f"<office:document-content {OFFICE}><office:automatic-styles>{styles}</office:automatic-styles>"
        f"<office:body><office:text>{body}</office:text></office:body></office:document-content>"
    )
    return archive(
        {"mimetype": "application/vnd.oasis.opendocument.text", "content.xml": content} | (extra or {})
    )


def drawn(text, x, y, size=10):
    """In Courier, whose letters are all 0.6 em wide. A page is 600 points wide and 800 high."""
    return f"BT /F {size} Tf {x} {y} Td <{text.encode('cp1252').hex()}> Tj ET\n"


def column(lines, x=72, y=700):
    return "".join(drawn(line, x, y - 12 * at) for at, line in enumerate(lines) if line)


SCAN = "q 600 0 0 800 0 0 cm BI /W 1 /H 1 /CS /G /BPC 8 /F /AHx ID 80> EI Q\n"


def pdf(pages, bookmarks=(), trailer=""):
    """Each page is a content stream, and each bookmark a title and a page's index."""
    first_mark = 5 + 2 * len(pages)
    kids = " ".join(f"{5 + 2 * at} 0 R" for at in range(len(pages)))
    objects = [
        "<< /Type /Catalog /Pages 2 0 R /Outlines 4 0 R >>",
        f"<< /Type /Pages /Kids [{kids}] /Count {len(pages)} /MediaBox [0 0 600 800] >>",
        "<< /Type /Font /Subtype /Type1 /BaseFont /Courier /Encoding /WinAnsiEncoding >>",
        f"<< /First {first_mark} 0 R >>" if bookmarks else "<< >>",
    ]
    for page in pages:
        resources = "/Resources << /Font << /F 3 0 R >> >>"
        objects.append(f"<< /Type /Page /Parent 2 0 R {resources} /Contents {len(objects) + 2} 0 R >>")
        objects.append(f"<< /Length {len(page)} >>\nstream\n{page}\nendstream")
    for at, (title, page) in enumerate(bookmarks, 1):
        following = f"/Next {first_mark + at} 0 R" if at < len(bookmarks) else ""
        objects.append(f"<< /Title ({title}) /Dest [{5 + 2 * page} 0 R /Fit] {following} >>")
    text = "%PDF-1.4\n"
    table = f"xref\n0 {len(objects) + 1}\n0000000000 65535 f \n"
    for number, content in enumerate(objects, 1):
        table += f"{len(text):010} 00000 n \n"
        text += f"{number} 0 obj\n{content}\nendobj\n"
    end = f"trailer\n<< /Size {len(objects) + 1} /Root 1 0 R {trailer} >>\nstartxref\n{len(text)}\n%%EOF\n"
    return (text + table + end).encode()
