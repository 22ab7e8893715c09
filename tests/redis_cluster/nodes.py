"""A real Redis Cluster on loopback, and what an operator does to one."""

import asyncio
import secrets
import time
from contextlib import ExitStack, contextmanager, suppress

from redis import Redis, ResponseError
from redis.crc import REDIS_CLUSTER_HASH_SLOTS, key_slot

from tests.redis_server import SYSTEM_REDIS, RedisServer
from tests.stack import PATIENCE_SECONDS, free_port

HOST = "127.0.0.1"


class Node(RedisServer):
    def __init__(self, folder, binary):
        folder.mkdir()
        self.port, self.bus_port = free_port(), free_port()
        options = ["--bind", HOST, "--port", str(self.port), "--cluster-port", str(self.bus_port)]
        options += ["--cluster-enabled", "yes", "--repl-diskless-sync", "no"]
        super().__init__(folder, *options, binary=binary)

    def call(self, *command):
        with Redis.from_url(self.url, protocol=2, decode_responses=True) as client:
            return client.execute_command(*command)

    @property
    def id(self):
        return self.call("CLUSTER", "MYID")

    def meet(self, other):
        self.call("CLUSTER", "MEET", HOST, other.port, other.bus_port)

    def is_ready(self):
        return "cluster_state:ok" in self.call("CLUSTER", "INFO")

    async def crash(self):
        self.kill()
        await asyncio.to_thread(self.start)


class Cluster:
    @classmethod
    @contextmanager
    def start(cls, folder, binary=SYSTEM_REDIS):
        with ExitStack() as stack:
            cluster = cls()
            cluster.add_node = lambda: stack.enter_context(Node(folder / secrets.token_hex(4), binary))
            cluster.nodes = [cluster.add_node() for _ in range(3)]
            for number, node in enumerate(cluster.nodes):
                first, end = (REDIS_CLUSTER_HASH_SLOTS * part // 3 for part in (number, number + 1))
                node.call("CLUSTER", "ADDSLOTSRANGE", first, end - 1)
                node.call("CLUSTER", "SET-CONFIG-EPOCH", number + 1)
            for number, node in enumerate(cluster.nodes):
                node.meet(cluster.nodes[number - 1])
            cluster.wait_until_ready()
            yield cluster

    @property
    def url(self):
        return f"redis://{HOST}:{self.nodes[0].port}?cluster=true"

    def wait_until_ready(self):
        wait_for(lambda: all(node.is_ready() for node in self.nodes))

    def owner(self, name):
        """Return the node that serves a key, or a project's keys."""
        for node in self.nodes:
            with suppress(ResponseError):
                node.call("EXISTS", name)
                return node
        raise AssertionError("no node serves it")

    def project_on(self, node):
        names = (f"p{secrets.token_hex(4)}" for _ in range(1000))
        return next(name for name in names if self.owner(name) is node)

    @contextmanager
    def moving(self, name):
        """Move a slot to the next node, as `redis-cli --cluster reshard` does. Gives what moves some keys."""
        slot, source = key_slot(name.encode()), self.owner(name)
        target = self.nodes[self.nodes.index(source) - 1]

        def move_keys(count):
            if keys := source.call("CLUSTER", "GETKEYSINSLOT", slot, count):
                source.call("MIGRATE", HOST, target.port, "", 0, 60_000, "KEYS", *keys)

        target.call("CLUSTER", "SETSLOT", slot, "IMPORTING", source.id)
        source.call("CLUSTER", "SETSLOT", slot, "MIGRATING", target.id)
        try:
            yield move_keys
        finally:
            move_keys(10_000)
            for node in sorted(self.nodes, key=lambda node: node is not target):
                node.call("CLUSTER", "SETSLOT", slot, "NODE", target.id)

    def add_replica(self, primary):
        replica = self.add_node()
        for node in self.nodes:
            replica.meet(node)
        wait_for(lambda: primary.id in replica.call("CLUSTER", "NODES"))
        replica.call("CLUSTER", "REPLICATE", primary.id)
        wait_for(lambda: replica.call("INFO")["master_link_status"] == "up" and replica.is_ready())
        wait_for(lambda: all(replica.id in node.call("CLUSTER", "NODES") for node in self.nodes))
        return replica


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.05)
