import httpx


def test_a_server_process_is_healthy(server):
    assert httpx.get(f"{server.url}/healthz", trust_env=False).json() == {"status": "ok"}


def test_no_page_of_documentation_is_open(client):
    assert [client.get(path).status_code for path in ("/healthz", "/docs", "/redoc")] == [200, 404, 404]
