"""`samewise serve` as a process: what it starts, restarts, keeps and leaves behind."""

import asyncio
import signal
import stat

import psutil
import pytest

from tests.stack import eventually, leased, run_cli, serving


def descendants(server):
    return psutil.Process(server.process.pid).children(recursive=True)


def alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


async def whole_family(server):
    """The store and the worker, each with its guard."""

    async def started():
        family = descendants(server)
        return family if len(family) == 4 else None

    return await eventually(started)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
async def test_a_signal_ends_long_polls_and_leaves_no_process_behind(tmp_path, stop):
    with serving(tmp_path / "data") as server:
        family = await whole_family(server)
        async with server.client(patience=0) as client:
            await client.create("p", ["a", "b"])
            await client.pause("p")
            polling = asyncio.create_task(client.lease("p", "ann", wait=250))
            await asyncio.gather(client.status("p"), client.status("p"))
            server.process.send_signal(stop)

            assert (await polling)["queries"] == []
        assert server.process.wait() == 0
        assert not any(map(alive, family))
        assert server.log_file.read_text() == ""


async def test_after_kill_9_no_process_is_left_and_no_answer_is_lost(tmp_path):
    # A space, and a length that no socket's path may have.
    data_dir = tmp_path / ("my data " + "x" * 120)
    with serving(data_dir, env={"SAMEWISE_TOKEN": ""}) as first:
        family = await whole_family(first)
        async with first.client() as client:
            await client.create("p", ["a", "b"])
            await client.answer("p", [{"left": "a", "right": "b", "value": 1}])
        first.process.kill()

    with serving(data_dir, "--workers", 0, env={"SAMEWISE_TOKEN": ""}) as second:
        listing = run_cli("status", "p", "--json", "--data-dir", data_dir)

    async def all_gone():
        return not any(map(alive, family))

    await eventually(all_gone)
    assert '"answers": 1' in listing.stdout
    assert second.token == first.token
    assert first.token not in first.sign_in_url
    assert stat.S_IMODE((data_dir / "token").stat().st_mode) == 0o600


async def test_a_killed_store_and_worker_are_restarted_and_a_users_own_worker_py_is_ignored(tmp_path):
    (tmp_path / "worker.py").write_text("raise SystemExit('the wrong worker')")
    with serving(tmp_path / "data", cwd=tmp_path) as server:
        async with server.client() as client:
            await client.create("p", ["a", "b", "c"])
            family = await whole_family(server)
            [store] = [process for process in family if process.name() == "valkey-server"]
            [worker] = [process for process in family if not process.children() and process != store]
            store.parent().kill()  # its guard: the store must not live on beside its successor
            worker.kill()

            assert await leased(client, "p")
            assert not alive(store)


def test_a_data_folder_serves_one_service_at_a_time(server):
    second = run_cli("serve", "--port", 0, "--data-dir", server.data_dir)

    assert second.returncode == 1
    assert second.stderr.startswith("Error: Another samewise is using the data folder")


def test_a_port_in_use_is_one_line_of_error(server, tmp_path):
    second = run_cli("serve", "--port", server.url.rpartition(":")[2], "--data-dir", tmp_path)

    assert second.returncode == 1
    assert second.stderr.startswith("Error: Cannot listen on 127.0.0.1")
    assert second.stderr.count("\n") == 1


def test_only_the_service_listens_on_the_network_and_only_on_loopback(server):
    processes = [psutil.Process(server.process.pid), *descendants(server)]
    listening = [c.laddr for p in processes for c in p.net_connections() if c.status == psutil.CONN_LISTEN]

    assert [f"http://{address.ip}:{address.port}" for address in listening] == [server.url]
    assert listening[0].ip == "127.0.0.1"
