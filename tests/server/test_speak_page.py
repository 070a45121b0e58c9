from serving import chromium, opened

TEXT = "🙂 Hello <b>there</b>, good friend."
NOTE_MARKS = """box => {
  window.lit = [];
  const note = () => box.querySelector("mark") && lit.push(box.querySelector("mark").textContent);
  new MutationObserver(note).observe(box, {childList: true});
}"""


def test_the_page_speaks_by_keyboard_alone_and_lights_the_words(server, voices, tmp_path):
    with chromium() as browser:
        from playwright.sync_api import expect

        page, trouble = opened(browser, server.page, viewport={"width": 360, "height": 700})
        expect(page.get_by_label("Token")).to_be_focused()
        page.keyboard.type("sesame\n")
        expect(page.get_by_role("textbox", name="Text")).to_be_focused()
        page.keyboard.type("?!")
        page.keyboard.press("Control+Enter")
        expect(page.get_by_role("alert")).to_contain_text("nothing to say")

        page.locator("#spoken").evaluate(NOTE_MARKS)
        page.keyboard.press("Control+A")
        page.keyboard.insert_text(TEXT)
        for key in "Tab", "ArrowDown", "Tab", "Tab", "Enter":
            page.keyboard.press(key)
        expect(page.locator("audio")).to_have_js_property("ended", True)
        speech = voices["other"].speak(TEXT)
        written = [TEXT[slice(*word.characters)] for word in speech.words]
        lit, remaining = page.evaluate("lit"), iter(written)
        assert lit and all(word in remaining for word in lit)  # a busy computer may miss some
        page.locator("audio").evaluate(
            "(audio, time) => audio.currentTime = time", speech.words[-1].start + 0.01
        )
        expect(page.locator("mark")).to_have_text("friend")
        assert page.locator("#spoken").text_content() == TEXT

        with page.expect_download() as download:
            page.get_by_role("link", name="Download").press("Enter")
        speech.save(tmp_path / "expected.wav")
        assert download.value.path().read_bytes() == (tmp_path / "expected.wav").read_bytes()
        assert page.evaluate("document.documentElement.scrollWidth") <= 360 and not trouble
