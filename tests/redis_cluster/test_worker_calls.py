"""A worker listens on one node, and a call may be published on any."""

from samewise import Settings
from samewise.store import Store
from tests.engine.records.tables import people
from tests.worker.helpers import folded, running_worker


async def test_a_call_reaches_its_worker_without_a_further_round(redis_url, project):
    rows = people(10)
    async with Store.connect(redis_url) as store, running_worker(redis_url):
        await store.projects.create(project, rows, Settings(seed=0))
        before = await folded(store, project)
        [[[cluster, _]]] = await store.worker_calls.call(project, "match", 60, records=rows[:1], limit=1)

        assert cluster == (await store.clusters.read(project)).labels[0]
        assert (await store.projects.status(project)).round == before.round
