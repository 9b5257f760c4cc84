"""Signing in to the center."""

import re

PASSWORD = "only for these tests"


def sign_in(client, name, password=PASSWORD):
    """The client, with a session's cookie and its CSRF token as a header."""
    assert client.post("/login", data={"name": name, "password": password}, follow_redirects=False).status_code == 303
    client.headers["X-CSRF-Token"] = re.search(r'name="csrf_token" value="(.+?)"', client.get("/password").text)[1]
    return client
