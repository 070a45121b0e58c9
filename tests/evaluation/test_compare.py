import json
import shutil

import pytest

import spssx
from spssx.cli._main import main

TRAIN, TEST = [f"toy{i:02}" for i in range(8)], ["<b>&amp;'$x$", "toy23"]
MARKUP = '</p></script><script>document.title="run"</script> $\\frac$ {{ 1 + 1 }} مرحبا'
CONFIG = "<i>stump.toml"


@pytest.fixture(scope="module")
def folder(toy_corpus, tmp_path_factory):
    """Holds corpus/, work/, and out/ from `spssx compare`."""
    folder = tmp_path_factory.mktemp("compare")
    corpus = shutil.copytree(toy_corpus, folder / "corpus")
    for kind, suffix in ("wav", ".wav"), ("labels", ".lab"):
        (corpus / kind / f"toy22{suffix}").rename(corpus / kind / f"{TEST[0]}{suffix}")
    for name in TEST:
        (corpus / "wav" / f"{name}.txt").write_text(MARKUP, "utf-8")
    (corpus / "COPYING").write_text("<u>terms</u>")
    (folder / CONFIG).write_text('model = "hsmm"\n[spectrum]\nmdl_factor = 1000\n')
    for name, names in ("train", TRAIN), ("test", TEST):
        (folder / name).write_text("\n".join(names))
    words = ["compare", corpus, "--train", folder / "train", "--test", folder / "test", "-o", folder / "out"]
    words += ["--models", "hsmm", folder / CONFIG, "--sizes", 4, 50, "--work", folder / "work", "--jobs", 1]
    assert main(list(map(str, words))) == 0
    return folder


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api")
    if not (chromium := shutil.which("chromium") or shutil.which("google-chrome")):
        pytest.skip("needs chromium")
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


def opened(browser, path):
    """The page, and all that it complained of or fetched."""
    page, trouble = browser.new_page(), []
    for event in "console", "pageerror", "request":
        page.on(event, lambda what: trouble.append(getattr(what, "url", str(what))))
    page.goto(path.as_uri())
    assert [each for each in trouble if not each.startswith("data:")] == [path.as_uri()]
    return page


def test_each_voice_scores_as_if_trained_and_evaluated_alone(folder):
    voices = json.loads((folder / "out" / "report.json").read_text())["voices"]
    assert [(v["name"], v["training_sentences"]) for v in voices] == [
        (m, n) for n in (4, 8) for m in ("hsmm", CONFIG)
    ]
    shared = {"work": folder / "work", "jobs": 1}
    alone = spssx.train(folder / "corpus", ids=TRAIN[:4], model="hsmm", **shared)
    alone.save(folder / "alone.spssx")
    assert (
        voices[0]["by_sentence"]
        == spssx.evaluate(alone, folder / "corpus", ids=TEST, **shared)["by_sentence"]
    )
    assert voices[0]["bytes"] == (folder / "alone.spssx").stat().st_size
    assert voices[3]["difference"]["mcd_db"] == pytest.approx(
        voices[3]["mcd_db"] - voices[2]["mcd_db"], abs=1e-4
    )
    assert voices[3]["difference"]["intervals"]["mcd_db"][0] > 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"models": ["hsmm", "hsnm"]}, "did you mean 'hsmm'"),
        ({"models": []}, "nothing"),
        ({"sizes": [0]}, "size is 0"),
    ],
)
def test_mistakes_are_refused_before_any_work(toy_corpus, tmp_path, options, message):
    with pytest.raises(spssx.InputError, match=message):
        spssx.compare(toy_corpus, train=TRAIN, test=["toy23"], work=tmp_path / "work", **options)
    assert not (tmp_path / "work").exists()


def test_names_and_transcripts_stay_text(browser, folder):
    page = opened(browser, folder / "out" / "report.html")
    assert page.title() == "Voices compared on corpus"
    assert page.locator(".example h3").all_text_contents() == TEST
    assert page.locator(".text, #sentence").all_text_contents() == [MARKUP] * 3
    assert page.get_by_role("rowheader", name=CONFIG).count() == 6
    assert page.locator("b, i, u").count() == 0


def test_every_picture_and_sound_loads_and_has_a_name(browser, folder):
    page = opened(browser, folder / "out" / "report.html")
    assert (
        page.eval_on_selector_all("figure img", "all => all.map(i => i.naturalWidth > 0 && !!i.alt)")
        == [True] * 12
    )
    players = page.locator("audio[aria-label], audio[aria-labelledby]")
    assert players.count() == page.locator("audio").count() == 8
    loading = """all => Promise.all(all.map(a => new Promise(done => {
        a.onloadedmetadata = a.onerror = () => done(a.duration || 0);
        a.load();
    })))"""
    assert min(players.evaluate_all(loading)) > 0.5


def test_the_listening_test_is_blind_works_by_keyboard_and_saves_what_was_chosen(browser, folder):
    page, expected = opened(browser, folder / "out" / "report.html"), []
    source_of = (
        "a => [...document.querySelectorAll('.example audio')].find(b => b.src == a.src).dataset.source"
    )
    for side in "AB":
        assert "hsmm" not in page.locator("#trial").aria_snapshot()
        expected.append(page.eval_on_selector(f"#sample-{side}", source_of))
        page.get_by_role("radio", name=f"Sample {side}").press("Space")
        page.get_by_role("button", name="Next trial").press("Enter")
    assert page.locator(":focus").text_content() == "Your preferences"
    with page.expect_download() as download:
        page.get_by_role("button", name="Save answers").press("Enter")
    answers = json.loads(download.value.path().read_text())["answers"]
    assert [answer["preferred"] for answer in answers] == expected
    assert {answer["sentence"] for answer in answers} == set(TEST)


def test_eval_writes_the_page_for_one_voice_against_the_recording(browser, folder, toy_voice):
    spssx.evaluate(toy_voice, folder / "corpus", ids=["toy00"], output=folder / "one", work=folder / "work")
    page = opened(browser, folder / "one" / "report.html")
    assert page.locator(".example figcaption").all_text_contents() == ["Recording", "voice"]
    assert page.locator("#progress").text_content() == "Trial 1 of 1"
    assert "trained on" in page.locator(".note").text_content()
