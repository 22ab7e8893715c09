"""What can be said of the compose file without a container engine."""

import re
from pathlib import Path

import yaml

from service.cli import main

DEPLOY = Path(__file__).parents[2] / "deploy"
TEXT = (DEPLOY / "compose.yaml").read_text()
SERVICES = yaml.safe_load(TEXT)["services"]


def test_no_secret_has_a_default_and_the_start_script_makes_each():
    uses = re.findall(r"\$\{(\w*(?:TOKEN|PASSWORD))(..)", TEXT)
    assert {rule for _, rule in uses} == {":?"}
    made = re.search(r"for name in ([\w ]+);", (DEPLOY / "up.sh").read_text())[1].split()
    assert {name for name, _ in uses} == set(made)


def test_ports_open_on_loopback_only_and_redis_opens_none():
    ports = {name: port for name, service in SERVICES.items() for port in service.get("ports", [])}
    assert ports.keys() == {"service", "prometheus", "grafana"}
    assert all(re.match(r"(\$\{\w+:-)?127\.0\.0\.1:", port) for port in ports.values())


def test_every_mounted_file_exists():
    mounts = [mount.split(":")[0] for service in SERVICES.values() for mount in service.get("volumes", [])]
    assert {(DEPLOY / mount).exists() for mount in mounts if mount.startswith(".")} == {True}


def test_every_variable_is_one_that_its_command_reads():
    for service in (SERVICES["service"], SERVICES["worker"]):
        command = main.get_command(None, *service["command"])
        assert set(service["environment"]) <= {option.envvar for option in command.params}
