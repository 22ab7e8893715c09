"""Other tools' files. Each sample says that w1 finds a and b the same, and w2 finds a and c different."""

import json

import pytest

from samewise.formats import FileError, ReadOptions, Upload
from samewise.formats.answers import read_answer_file

EXPECTED = [("a", "b", 1, "w1"), ("a", "c", -1, "w2")]


def read(name, text, **options):
    return read_answer_file(Upload(name, text.encode()), ReadOptions(**options))


def said(found):
    return [answer[:4] for answer in found.answers]


def annotation(worker, choice, **more):
    result = [
        {"from_name": "note", "type": "textarea", "value": {"text": ["hm"]}},
        {"from_name": "verdict", "type": "choices", "value": {"choices": [choice]}},
        {"from_name": "quality", "type": "choices", "value": {"choices": ["Blurred"]}},
    ]
    return {"id": 1, "completed_by": worker, "was_cancelled": False, "result": result, **more}


def tasks(*annotations):
    return json.dumps(
        [
            {"id": number, "data": {"left_id": "a", "right_id": right, "left": "Ann"}, "annotations": each}
            for number, (right, each) in enumerate(zip("bcd", annotations, strict=False))
        ]
    )


LABEL_STUDIO = tasks(
    [annotation("w1", "Same"), annotation("w3", "Different", was_cancelled=True)],
    [annotation({"id": "w2", "email": "w2@example.org"}, "Different"), annotation("w3", "Same", result=[])],
    [],
)
LABEL_STUDIO_CSV = """annotation_id,annotator,answer,id,lead_time,left_id,right_id
1,w1,Same,1,2.5,a,b
2,w3,,1,0.5,a,b
3,w2,Different,2,1.5,a,c
"""
TOLOKA = """INPUT:left\tINPUT:right\tOUTPUT:result\tGOLDEN:result\tASSIGNMENT:worker_id\tASSIGNMENT:status
a\tb\ttrue\t\tw1\tAPPROVED
\t\t\t\t\t
a\tb\tfalse\t\tw3\tREJECTED
a\tc\tfalse\tfalse\tw2\tSUBMITTED
a\tc\t\t\tw3\tSKIPPED
"""
MTURK = """\
HITId,WorkerId,AssignmentStatus,Input.left_id,Input.right_id,Answer.comment,Answer.q1,Approve,Reject
h1,w1,Approved,a,b,easy,1
h1,w3,Rejected,a,b,,0
h2,w2,Submitted,a,c,,0
h2,w4,Submitted,a,c,,1,,too fast
"""
MTURK_BUTTONS = """\
WorkerId,AssignmentStatus,Input.left,Input.right,Answer.q.same,Answer.q.different,Approve,Reject
w1,Approved,a,b,true,false
w2,Approved,a,c,false,true
"""
MTURK_PACKED = """WorkerId,AssignmentStatus,Input.left,Input.right,Answer.taskAnswers,Approve,Reject
w1,Approved,a,b,"[{""same"":{""on"":true},""different"":{""on"":false}}]"
w2,Approved,a,c,"[{""same"":{""on"":false},""different"":{""on"":true}}]"
"""


@pytest.mark.parametrize(
    ("name", "text", "platform", "left_out"),
    [
        ("export.json", LABEL_STUDIO, "Label Studio", 2),
        ("export.csv", LABEL_STUDIO_CSV, None, 1),
        ("assignments.tsv", TOLOKA, "Toloka", 2),
        ("batch.csv", MTURK, "MTurk", 2),
        ("batch.csv", MTURK_BUTTONS, "MTurk", 0),
        ("batch.csv", MTURK_PACKED, "MTurk", 0),
        ("crowd.csv", "task,worker,label\na|b,w1,1\na|c,w2,0\n", "crowd-kit", 0),
        ("crowd.csv", "Worker;Task;Label\nw1;a_b;same\nw2;a_c;different\n", "crowd-kit", 0),
        ("crowd.csv", "task,worker,label\n\"('a', 'b')\",w1,1\n\"('a', 'c')\",w2,-1\n", "crowd-kit", 0),
        ("crowd.csv", "task,worker,label,left,right\n1,w1,1,a,b\n2,w2,0,a,c\n", "crowd-kit", 0),
    ],
    ids=range(10),
)
def test_a_platforms_file_gives_the_work_that_stands(name, text, platform, left_out):
    found = read(name, text)
    assert (said(found), found.platform, found.left_out) == (EXPECTED, platform, left_out)


def test_splinks_scores_run_from_different_to_same():
    text = "source_dataset_l,unique_id_l,unique_id_r,clerical_match_score\nx,a,b,1\nx,a,c,0\nx,b,c,0.75\n"
    assert [answer[:3] for answer in read("labels.csv", text).answers] == [
        ("a", "b", 1),
        ("a", "c", -1),
        ("b", "c", 0.5),
    ]


def test_flags_name_inputs_and_outputs_that_are_not_usual():
    text = "INPUT:one\tINPUT:two\tOUTPUT:sure\tOUTPUT:alike\tASSIGNMENT:worker_id\na\tb\tno\tyes\tw1\n"
    with pytest.raises(FileError, match=r"outputs 'sure', 'alike'.*--answer-column"):
        read("a.tsv", text)
    with pytest.raises(FileError, match=r"'one', 'two'.*--left-column"):
        read("a.tsv", text, answer_column="alike")
    assert (
        said(read("a.tsv", text, answer_column="OUTPUT:alike", left_column="one", right_column="two"))
        == EXPECTED[:1]
    )


def test_a_batch_with_nothing_answered_holds_no_answers():
    assert read("export.json", tasks([], [])).answers == []


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        (
            "e.json",
            tasks([{"result": [{"type": "pairwise", "value": {"selected": "left"}}]}]),
            "record 1: a Pairwise tag",
        ),
        ("e.json", tasks([], ["oops"]), "record 2: its annotations are not"),
        (
            "e.json",
            tasks([], [annotation(1, "Cat")]).replace("Blurred", "").replace("verdict", "answer"),
            "record 2: the answer 'Cat'",
        ),
        ("c.csv", "task,worker,label\n17,w1,1\n", "row 2: the task '17' names no pair"),
        ("s.csv", "unique_id_l,unique_id_r,clerical_match_score\na,b,-1\n", "row 2: .* from 0 to 1"),
    ],
    ids=range(5),
)
def test_work_that_is_no_answer_is_named_with_its_place(name, text, message):
    with pytest.raises(FileError, match=message):
        read(name, text)
