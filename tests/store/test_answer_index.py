import random

from samewise.store import Answer
from samewise.store.log import CHUNK
from tests.store.helpers import create


async def test_the_index_holds_the_answers_in_force_across_chunks_and_readings(store, project):
    await create(store, project, 30)
    dice = random.Random(0)

    def answer():
        left, right = dice.sample(range(30), 2)
        value, name = dice.choice([1, -1, 0, -0.5, 2**-30]), dice.choice([None, "ann", "é 1", "bob"])
        return Answer(value, left=f"i{left}", right=f"i{right}", annotator=name)

    assert len(await store.answer_index.rows(project)) == 0
    await store.answers.add(project, [answer() for _ in range(CHUNK + 50)])
    assert len(await store.answer_index.rows(project)) == CHUNK + 50
    await store.answers.undo(project, answer_id=7)
    await store.annotators.discard(project, "bob")

    rows, number, landmarks = await store.answer_index.rows_for(project, "é 1")
    assert [(*row[:4], row[4] == number) for row in rows.tolist()] == [
        (each.id, int(each.left[1:]), int(each.right[1:]), each.value, each.annotator == "é 1")
        async for chunk in store.answers.stream(project)
        for each in chunk
    ]
    assert landmarks.latest_undo == CHUNK + 51
