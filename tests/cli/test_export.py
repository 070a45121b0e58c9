import shutil
import subprocess
from pathlib import Path

import pytest
import soundfile
from manual import FENCE, text_of

FIXTURES = Path(__file__).parents[1] / "fixtures"


@pytest.mark.parametrize(
    ("name", "use"), [("text", "would make it babble"), ("hsmm", "can read text with it")]
)
def test_export_says_what_its_file_is_for(name, use, command, tmp_path):
    status, said, _ = command(
        "export", FIXTURES / f"{name}.spssx", "-o", tmp_path / "a.htsvoice", "--leaves", 5, "--jobs", 1
    )
    assert status == 0 and use in said


def test_the_manuals_recipe_works_after_festival_has_spoken(command, tmp_path):
    if not shutil.which("festival") or not list(Path("/usr/share/festival/voices").glob("*/*slt_arctic_hts")):
        pytest.skip("needs festival and festvox-us-slt-hts")
    assert command("export", FIXTURES / "hsmm.spssx", "-o", tmp_path / "me.htsvoice")[0] == 0
    (tmp_path / "say.scm").write_text(
        """(define (SayText text) (utt.save.wave (SynthText text) "said.wav" 'riff))
        (voice_cmu_us_slt_arctic_hts) (SayText "Hello.")"""
        + dict(FENCE.findall(text_of("docs/hts.md")))["scheme"]
    )
    subprocess.run(["festival", "-b", "say.scm"], cwd=tmp_path, check=True)
    assert soundfile.info(tmp_path / "said.wav").samplerate == 8000  # Festival's own voice has 32 kHz
