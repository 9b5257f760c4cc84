"""Every route is walked, so that a new one cannot be left open by mistake."""

import re

import pytest
from fastapi.routing import iter_route_contexts

pytestmark = pytest.mark.parametrize("backend", ["sqlite"])


def statuses(app, client, **options):
    found = {}
    for route in sorted(iter_route_contexts(app.routes), key=lambda route: route.path == "/logout"):  # that one last
        assert route.methods, f"{route.path} cannot be walked"
        url = re.sub(r"{.+?}", "1", route.path.replace("/static/{name}", "/static/center.css"))
        for method in route.methods:
            found[method, route.path] = client.request(method, url, follow_redirects=False, **options).status_code
    return found


def test_only_four_paths_are_open(app, client):
    for headers, refusal in (
        ({}, {401}),
        ({"Authorization": "Bearer x"}, {401}),
        ({"Accept": "text/html"}, {303, 401}),
    ):
        found = statuses(app, client, headers=headers)
        assert {("GET", "/"), ("POST", "/api/v1/device/frames"), ("GET", "/api/v1/fhir/Observation")} <= found.keys()
        answered = {path for (_, path), status in found.items() if status not in refusal}
        assert answered == {"/login", "/healthz", "/openapi.json", "/static/{name}"}


def test_every_change_needs_the_csrf_token(app, admin):
    del admin.headers["X-CSRF-Token"]
    changes = {route: status for route, status in statuses(app, admin).items() if route[0] not in ("GET", "HEAD")}
    assert {route: status for route, status in changes.items() if status != 403} == {
        ("POST", "/login"): 401,
        ("POST", "/api/v1/device/frames"): 401,  # a session is no device's token
    }


def test_tokens_and_the_audit_log_are_for_admins(app, clinician):
    assert {route for route, status in statuses(app, clinician).items() if status == 403} == {
        ("GET", "/audit"),
        ("POST", "/devices"),
        ("POST", "/devices/{number}/{action}"),
        ("GET", "/api/v1/audit"),
        ("POST", "/api/v1/devices"),
        ("POST", "/api/v1/devices/{number}/token"),
        ("DELETE", "/api/v1/devices/{number}/token"),
    }


def test_openapi_describes_the_whole_api(app, client):
    described = client.get("/openapi.json").json()["paths"]
    for route in iter_route_contexts(app.routes):
        if route.path.startswith("/api/"):
            for method in route.methods:
                operation = described[route.path][method.lower()]
                assert operation["description"]
                assert operation["security"]
