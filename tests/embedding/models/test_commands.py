"""The default models, through the commands."""

import io
import shutil
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image

from samewise.client import SyncClient
from samewise.embedding.hub import find_model
from samewise.formats import read_items
from service.cli import main
from service.cli.embedding import computing
from service.cli.embedding.options import Embedding
from service.cli.several_files import single
from tests.embedding.models.pictures import encoded, pattern, phone_folder
from tests.stack import clean_env, free_port, run_cli, serving

TEXTS = ["Where is my card?", "My card has not come yet", "", "What is the rate for euros? " * 2000]


def samewise(*arguments, status=0, **options):
    result = CliRunner().invoke(main, arguments, catch_exceptions=False, **options)
    assert result.exit_code == status, result.output
    return result.stderr


def write_texts(texts):
    Path("t.csv").write_text("id,text\n" + "".join(f"{n},{text}\n" for n, text in enumerate(texts)))


def test_sentences_get_the_vectors_that_pytorch_gives_and_only_new_ones_cost_anything():
    write_texts(TEXTS)
    said = samewise("embed", "t.csv", "-o", "v.npy")
    vectors = np.load("v.npy")
    write_texts([*TEXTS[::-1], "One more"])

    # From transformers 4.55 on PyTorch, as are the photo's below.
    assert vectors[0, :4] == pytest.approx([-0.0083, 0.0224, -0.0380, 0.0298], abs=2e-4)
    assert vectors[0] @ vectors[1] > 0.5 > vectors[0] @ vectors[3]
    assert ("'2' has no text" in said, vectors[2].any()) == (True, False)
    assert "(3 from the cache)" in samewise("embed", "t.csv", "-o", "v.npy")
    assert (np.load("v.npy")[3::-1] == vectors).all()


def test_a_folder_with_the_onnx_export_gives_the_same():
    shutil.copytree(find_model("Xenova/all-MiniLM-L6-v2", print).folder, "own")
    write_texts(TEXTS[:2])
    samewise("embed", "t.csv", "-o", "a.npy")
    samewise("embed", "t.csv", "-o", "b.npy", "--embedder", "own")

    assert np.load("a.npy") == pytest.approx(np.load("b.npy"), abs=2e-4)
    Path("own/onnx/model.onnx").write_bytes(b"damaged")
    assert "cannot be run" in samewise("embed", "t.csv", "-o", "b.npy", "--embedder", "own", status=1)
    Path("own/onnx/model.onnx").rename("own/pytorch_model.bin")
    assert "are not loaded" in samewise("embed", "t.csv", "-o", "b.npy", "--embedder", "own", status=1)


def test_a_phones_folder_is_embedded_unasked_and_what_is_broken_is_named(tmp_path, capsys):
    folder = single(read_items(phone_folder(tmp_path / "in")), None, {})
    loaded = Embedding(None).for_upload(folder, unasked=True)
    found, vectors, said = loaded.found, loaded.vectors, capsys.readouterr().err

    assert vectors[0, :4] == pytest.approx([-0.0333, 0.0305, -0.0363, -0.0513], abs=3e-4)
    assert (vectors[0] @ vectors[1] > 0.9, vectors[2:].any(), len(found.items)) == (True, False, 4)
    assert ("'3.jpg' is damaged" in said, "'4.jpg' is not an image" in said) == (True, True)
    assert Image.open(found.images["2.HEIC"]).format == "JPEG"
    assert "is for texts" in samewise("embed", "in", "-o", "v.npy", "--embedder", "english", status=1)


def test_added_photos_get_their_vectors_from_the_projects_model(tmp_path):
    phone_folder(tmp_path / "in")
    Path("more").mkdir()
    Path("more/5.tiff").write_bytes(encoded(pattern(8), "TIFF"))
    with serving(tmp_path / "data", "--workers", 0) as server, SyncClient(server.url, server.token) as admin:
        samewise("create", "p", "in", "--embed", env=server.env)
        assert "1 item with facebook/dinov2-small" in samewise("add", "p", "more", env=server.env)
        samewise("export", "p", "folders", "-o", "out", env=server.env)
        assert admin.status("p")["items"] == 5
    assert Image.open(io.BytesIO(Path("out/unclustered/5.tiff.jpg").read_bytes())).size == (320, 256)


def test_an_interrupted_run_writes_nothing_and_the_next_goes_on(monkeypatch):
    def press_ctrl_c(*_):
        raise KeyboardInterrupt

    write_texts(f"card {number}" for number in range(100))
    with monkeypatch.context() as patched:
        patched.setattr(computing.tqdm, "update", press_ctrl_c)
        assert "Stopped at 64 of 100" in samewise("embed", "t.csv", "-o", "v.npy", status=130)

    assert not Path("v.npy").exists()
    assert "from the cache" in samewise("embed", "t.csv", "-o", "v.npy")


def test_without_a_network_a_model_that_is_here_works_and_another_is_refused_in_one_line(tmp_path):
    write_texts(TEXTS[:2])
    find_model("english", print)
    env = clean_env(HF_ENDPOINT=f"http://127.0.0.1:{free_port()}", SAMEWISE_CACHE_DIR="cache")
    refused = run_cli("embed", "t.csv", "-o", "v.npy", env=env | {"HF_HUB_CACHE": str(tmp_path / "empty")})
    [line] = refused.stderr.splitlines()

    assert (refused.returncode, "cannot be reached" in line) == (1, True)
    assert run_cli("embed", "t.csv", "-o", "v.npy", env=env).returncode == 0
