"""How another device, such as a phone, gets to a link that names this computer as localhost."""

import ipaddress
import socket
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil
from yarl import URL

from service.api.routing import Model

_WILDCARDS = {"0.0.0.0": socket.AF_INET, "::": socket.AF_INET6}
# Bridges of containers and virtual machines, which no phone is on.
_VIRTUAL = ("docker", "br-", "veth", "virbr", "vmnet", "vboxnet", "bridge", "cni", "podman")
_CONTAINER_MARKS = (Path("/.dockerenv"), Path("/run/.containerenv"))


class Reach(Model):
    listening: bool
    """Whether the service listens beyond its own computer. If not, it needs `--host 0.0.0.0`."""
    urls: list[str]
    """The link by each of the computer's addresses on a network. Empty if they are not known."""


def is_loopback(host: str | None) -> bool:
    try:
        return ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return host == "localhost"


def reach_of(url: str, host: str | None, caller: str | None) -> Reach | None:
    """`host` is the address that the service listens on, and `caller` the one that asks."""
    try:
        link = URL(url)
        named = link.host
    except ValueError:  # It is made from the request's Host header.
        return None
    if not (is_loopback(named) or named in _WILDCARDS):
        return None
    listening = host is not None and not is_loopback(host)
    hosts: list[str] = []
    # The Host header is the caller's to choose, so it does not show that they are at this computer.
    if is_loopback(caller):
        if host and listening and host not in _WILDCARDS:
            hosts = [host]
        else:
            with suppress(OSError):  # A sandbox may hide the network cards. The link is good all the same.
                hosts = list(_network_addresses(_WILDCARDS.get(host or "", socket.AF_INET)))
    return Reach(listening=listening, urls=[str(link.with_host(each)) for each in hosts])


def _network_addresses(family: socket.AddressFamily) -> Iterator[str]:
    # A container's own address is not the one that others use.
    if any(mark.exists() for mark in _CONTAINER_MARKS):
        return
    up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    for name, addresses in psutil.net_if_addrs().items():
        if name in up and not name.startswith(_VIRTUAL):
            for address in (
                ipaddress.ip_address(each.address) for each in addresses if each.family == family
            ):
                if not (address.is_loopback or address.is_link_local):
                    yield str(address)
