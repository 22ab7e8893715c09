"""What is chosen and said before any model runs."""

import numpy as np
import pytest
from click.testing import CliRunner

from samewise import ActiveClustering, embedding
from samewise.embedding import PRESETS
from samewise.embedding.recipe import sentence_columns, text_columns, text_model, texts_of
from samewise.formats import FileError, read_items
from samewise.run.missing_vectors import without_gaps
from service.cli import main
from service.cli.embedding.options import Embedding
from service.cli.several_files import single
from tests.pages.helpers import png

TICKET = {
    "date": "2024-03-01",
    "customer": "Ada Quill",
    "subject": "Card not delivered",
    "body": "I ordered a card last week and it has not come.",
}


@pytest.fixture
def without_extra(monkeypatch, tmp_path):
    monkeypatch.setattr(embedding, "is_installed", lambda: False)
    monkeypatch.delenv("SAMEWISE_EMBED")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.png").write_bytes(png(1))


def test_beside_sentences_only_phrases_are_read():
    assert sentence_columns([TICKET], list(TICKET)) == ["body"]
    assert text_columns([TICKET], list(TICKET)) == ["subject", "body"]


def test_a_table_of_records_has_no_sentences_and_all_its_words_are_read():
    shop = {
        "name": "Arnie Morton's of Chicago",
        "address": "435 S. La Cienega Blvd.",
        "phone": "310-246-1501",
    }

    assert sentence_columns([shop], list(shop)) == []
    assert text_columns([shop], list(shop)) == ["name", "address"]
    assert texts_of([shop | {"name": None}, {}], ["name", "address"]) == [shop["address"], ""]


def test_a_rare_remark_does_not_make_records_sentences():
    people = [{"name": "Ada Quill"}] * 20 + [{"name": "Bram Otter", "remark": TICKET["body"]}]

    assert sentence_columns(people, ["name", "remark"]) == []


@pytest.mark.parametrize(
    ("text", "preset"),
    [
        (TICKET["body"], "english"),
        ("Café Müller", "english"),
        ("Meine Karte ist noch immer nicht bei mir angekommen.", "multilingual"),
        ("No me ha llegado la tarjeta a casa.", "multilingual"),
        ("Где карта?", "multilingual"),
        ("我上周订的卡到现在还没有收到", "multilingual"),
    ],
)
def test_the_model_follows_the_language(text, preset):
    assert text_model([{"text": text}], ["text"]) == PRESETS[preset].repository


@pytest.mark.parametrize("arguments", ["embed . -o v.npy", "cluster . --embed", "label . --embedder photos"])
def test_without_the_extra_one_line_says_how_to_get_it(without_extra, arguments):
    result = CliRunner().invoke(main, arguments.split())
    [line] = result.stderr.splitlines()

    assert (result.exit_code, "pip install '.[embed]'" in line) == (1, True)


@pytest.mark.parametrize(
    ("path", "wanted", "tip"),
    [
        (".", None, "fewer answers: run `pip"),
        ("t.csv", None, "pass --embed"),
        (".", False, ""),
        ("n.csv", None, ""),
    ],
)
def test_photos_and_sentences_get_a_tip_of_one_line(without_extra, tmp_path, capsys, path, wanted, tip):
    (tmp_path / "t.csv").write_text(f"id,text\n1,{TICKET['body']}\n")
    (tmp_path / "n.csv").write_text("id,name\n1,Ada Quill\n")
    prepared = Embedding(wanted).for_upload(single(read_items(path), None, {}), unasked=True)
    said = capsys.readouterr().err

    assert prepared.vectors is None
    assert (tip in said, len(said.splitlines())) == (True, bool(tip))


def test_heic_names_the_extra_that_reads_it(without_extra, tmp_path):
    (tmp_path / "b.HEIC").touch()
    with pytest.raises(FileError, match=r"b\.HEIC.*\[embed\]"):
        read_items(tmp_path)


def test_items_without_a_vector_are_not_copies_of_each_other():
    rng = np.random.default_rng(0)
    vectors = rng.standard_normal((3, 384)).repeat(20, axis=0) + 0.7 * rng.standard_normal((60, 384))
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    vectors[::10] = 0
    filled = without_gaps(vectors)
    run = ActiveClustering(list(map(str, range(60))), vectors=vectors, seed=0, budget=600)
    while not run.done:
        for query in run.ask(10):
            run.tell(query.left, query.right, 1 if int(query.left) // 20 == int(query.right) // 20 else -1)

    assert np.sort(filled[::10] @ filled.T)[:, -2].max() < 0.25
    assert [len(set(part)) for part in run.labels().reshape(3, 20)] == [1, 1, 1]
    assert len(set(run.labels())) == 3


def test_the_origin_is_a_place_like_any_other_among_other_vectors():
    counts = np.eye(100) * np.arange(100)

    assert without_gaps(counts) is counts
