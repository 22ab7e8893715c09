import pytest

from samewise.formats import FileError, ReadOptions, RecordedAnswer, Upload, read_answers


def read(text, name="answers.csv", **options):
    return read_answers(Upload(name, text.encode()), ReadOptions(**options))


def values(*cells, column="answer", **options):
    text = f"left;right;{column}\n" + "".join(f"a;b;{cell}\n" for cell in cells)
    return [answer.value for answer in read(text, **options)]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.csv", "left,right,answer,annotator\n007,b,+1,ann\nb,3,-0.5,\n"),
        ("a.csv", "Crowd answers;;;\nAnnotator;LEFT;Right;Value\nann;007;b;Same\n;b;3;-0,5\n"),
        ("a.txt", "left_id\tright_id\tlabel\tworker\n007\tb\tYES\tann\nb\t3\tprobably different\n"),
        (
            "a.jsonl",
            '{"left":"007","right":"b","value":true,"annotator":"ann"}\n{"left":"b","right":3,"value":-0.50}',
        ),
        (
            "a.json",
            '{"answers":[{"left":"007","right":"b","value":1,"annotator":"ann"},{"left":"b","right":3,"value":-0.5}]}',
        ),
    ],
)
def test_every_form_gives_the_same_answers(name, text):
    assert read(text, name) == [RecordedAnswer("007", "b", 1, "ann"), RecordedAnswer("b", "3", -0.5)]


def test_words_and_numbers_may_be_mixed():
    assert values("no", "Different", "cannot tell", "0", "−1", "1e-1", "TRUE") == [-1, -1, 0, 0, -1, 0.1, 1]


def test_zeros_and_ones_alone_need_the_scale_to_be_named():
    with pytest.raises(FileError, match=r"row 3: every answer lies from 0 to 1.*--scale probability"):
        values(1, 0)
    assert values(1, 0, scale="probability") == [1, -1]
    assert values(1, 0, scale="signed") == [1, 0]


def test_so_do_many_scores_of_which_none_is_negative():
    with pytest.raises(FileError, match="--scale probability"):
        values(*[0.9, 0.1] * 5)
    assert values(0.9, 0.1) == [0.9, 0.1]


def test_zero_is_no_in_a_column_that_asks_yes_or_no():
    assert values(1, 0, column="is_match") == [1, -1]


def test_a_probability_is_stretched_over_the_signed_scale():
    assert values("0,75", 0.5, "no", scale="probability") == [0.5, 0, -1]


def test_without_a_header_the_columns_are_taken_in_order():
    assert read("a,b,1,ann\n", header_row=0) == [RecordedAnswer("a", "b", 1, "ann")]


@pytest.mark.parametrize(
    ("name", "text"), [("a.csv", "left,right,answer\n"), ("a.json", "[]"), ("a.jsonl", "")]
)
def test_a_file_may_hold_no_answers(name, text):
    assert read(text, name) == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("left,right,answer\na,b,1\na,c,2\n", "row 3: the answer '2' is not"),
        ("left,right,answer\na,b,NaN\n", "row 2: the answer 'NaN' is not"),
        ("left,right,answer\na,b,-\n", "row 2: the answer '-' is not"),
        ("left,right,answer\na,b,\n", "row 2: the 'answer' cell is empty"),
        ("left,right,answer\na,a,1\n", "row 2: the item 'a' is paired with itself"),
        ("left,right,answer\na,b,0,5\n", "row 2: has 4 cells"),
        ("left,right,verdict\na,b,1\n", "it has 'left', 'right', 'verdict'.*--answer-column"),
    ],
)
def test_a_bad_answer_is_named_with_its_row(text, message):
    with pytest.raises(FileError, match=message):
        read(text)


def test_messages_name_the_flags_of_a_second_file():
    with pytest.raises(FileError, match="--answers-scale probability"):
        values(1, 0, flag_prefix="answers")
