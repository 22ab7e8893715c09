"""A service and a worker on an outside Redis that wants TLS, and a user with the least rights."""

import shutil
import subprocess

import pytest

from samewise.store import Store, StoreUnavailable
from tests.redis_server import RedisServer
from tests.service.test_rights import RULES
from tests.stack import free_port, leased, serving, settled

PASSWORD = "password-of-the-tests"

pytestmark = pytest.mark.skipif(
    not (shutil.which("redis-server") and shutil.which("openssl")), reason="needs redis-server and openssl"
)


@pytest.fixture(scope="module")
def secure_url(tmp_path_factory):
    folder, port = tmp_path_factory.mktemp("tls"), free_port()
    certificate, key = folder / "certificate.pem", folder / "key.pem"
    request = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=test"]
    request += ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]
    subprocess.run(request, check=True, capture_output=True)
    options = ["--bind", "127.0.0.1", "--requirepass", PASSWORD, "--tls-port", str(port)]
    options += ["--tls-auth-clients", "no", "--tls-cert-file", certificate, "--tls-key-file", key]
    options += ["--user", "samewise", "on", f">{PASSWORD}", *RULES]
    with RedisServer(folder, *options, binary=shutil.which("redis-server")):
        yield f"rediss://samewise:{PASSWORD}@127.0.0.1:{port}?ssl_ca_certs={certificate}"


async def test_a_project_runs_to_its_end_and_the_password_is_not_logged(secure_url, tmp_path):
    env = {"SAMEWISE_REDIS_URL": secure_url, "SAMEWISE_LOG_LEVEL": "debug"}
    with serving(tmp_path / "data", "--workers", 1, env=env) as server:
        async with server.client() as client:
            await client.create("p", list("abcdef"), {"budget": 1})
            [query] = await leased(client, "p")
            await client.answer("p", [{"query_id": query["id"], "value": 1}])
            await settled(client, "p", state="done", answers_folded=1)
    assert PASSWORD not in server.log_file.read_text()


async def test_a_wrong_password_and_an_unknown_certificate_are_refused(secure_url):
    for url, cause in (
        (secure_url.replace(PASSWORD, "wrong"), "password"),
        (secure_url.partition("?")[0], "certificate"),
    ):
        async with Store.connect(url) as store:
            with pytest.raises(StoreUnavailable, match=cause):
                await store.check()
