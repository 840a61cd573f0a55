import pytest

import solver
from solver.files.examples import FOLDER, examples
from solver.model.reading import parse_model

TEXT = "# Décroissance\nI’ = –µ·I\nµ = 0,1\nI(0) = 1\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_model_text_in_any_usual_encoding(tmp_path, encoding, line_end):
    path = tmp_path / "model.txt"
    path.write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    assert solver.load(path) == parse_model("# Décroissance\nI' = -mu*I; mu = 0.1; I(0) = 1")


@pytest.mark.parametrize(
    ("data", "words"),
    [(b"", "empty"), (bytes(range(256)), "not a text file"), (b"PK\x03\x04\x14\x00", "not a text")],
)
def test_files_that_hold_no_model(tmp_path, data, words):
    (tmp_path / "model.txt").write_bytes(data)
    with pytest.raises(solver.InputError, match=rf"model\.txt.*{words}"):
        solver.load(tmp_path / "model.txt")


def test_a_missing_file_and_a_folder(tmp_path):
    for path in (tmp_path / "absent.txt", tmp_path):
        with pytest.raises(solver.InputError, match="Cannot read"):
            solver.load(path)


def test_every_example_is_offered_with_its_source():
    assert {example.path for example in examples()} == set(FOLDER.iterdir())
    for example in examples():
        assert example.title in parse_model(example.session().text).description
        assert example.source
