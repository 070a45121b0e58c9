"""From EPUB, HTML, DOCX, ODT, RTF, PDF and plain text to chapters, and from chapters to audiobooks."""
