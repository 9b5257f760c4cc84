import io
import json
import re
from concurrent.futures import ThreadPoolExecutor

import pytest
from fastapi.testclient import TestClient
from sqlalchemy import func, select, update

from tests.support.staff import PASSWORD, sign_in
from wbs.center._access._guard import BODY_LIMIT
from wbs.center._access._identity import COOKIE, audit
from wbs.center._access._throttle import WINDOW_MS
from wbs.center._store._tables import Attempt, AuditEntry, SignIn, User
from wbs.cli import main

JSON, HTML = {"Accept": "application/json"}, {"Accept": "text/html"}
NEW = "another long password"
sqlite_only = pytest.mark.parametrize("backend", ["sqlite"])


def login(client, name="cleo", password=PASSWORD, headers=JSON, path="/login"):
    return client.post(path, data={"name": name, "password": password}, headers=headers, follow_redirects=False)


def test_a_session_expires_and_the_browser_is_led_back(clinician, db):
    assert db.scalar(select(SignIn.expires - SignIn.started)) == 12 * 3600_000
    assert clinician.cookies[COOKIE] not in db.scalar(select(SignIn.token_hash))
    db.execute(update(SignIn).values(expires=SignIn.started))
    db.commit()
    assert clinician.get("/password").status_code == 401
    form = clinician.get("/password?a=1", headers=HTML)
    assert form.url.path == "/login"
    assert login(clinician, headers=HTML, path=form.url).headers["location"] == "/password?a=1"


@sqlite_only
def test_signing_in_leads_to_no_other_site(client, accounts):
    for target in ("//elsewhere.invalid", "/%5Celsewhere.invalid", "/%09/elsewhere.invalid", "https://x.invalid"):
        assert login(client, headers=HTML, path=f"/login?next={target}").headers["location"] == "/"


@sqlite_only
def test_the_cookie_is_hidden_from_scripts_and_keeps_to_tls(app, accounts):
    response = login(TestClient(app, base_url="https://127.0.0.1"), " Cleo", headers=HTML)
    assert {"HttpOnly", "Secure", "SameSite=lax"} <= set(response.headers["set-cookie"].split("; "))
    assert "strict-transport-security" in response.headers


@sqlite_only
def test_a_token_needs_no_csrf_proof_and_ends_with_logout(client, accounts):
    bearer = {"Authorization": f"Bearer {login(client).json()['token']}"}
    assert not client.cookies
    assert [client.post("/logout", headers=bearer).status_code for _ in range(2)] == [204, 401]


@sqlite_only
def test_a_change_needs_this_sessions_csrf_token(clinician, admin):
    own = clinician.headers.pop("X-CSRF-Token")
    for token in ("", "é", admin.headers["X-CSRF-Token"]):
        assert clinician.post("/logout", data={"csrf_token": token}).status_code == 403
    assert clinician.post("/logout", data={"csrf_token": own}).url.path == "/login"
    assert clinician.get("/password").status_code == 401


@sqlite_only
def test_another_site_cannot_sign_a_browser_in(client, accounts):
    for header in ({"Sec-Fetch-Site": "same-site"}, {"Origin": "http://elsewhere.invalid"}, {"Origin": "null"}):
        assert login(client, headers=header).status_code == 403
    assert login(client, headers={"Origin": "http://127.0.0.1"}).status_code == 303


def test_wrong_names_and_passwords_get_one_answer(client, accounts, db):
    tries = [("cleo", "wrong"), ("cleo", ""), ("nobody", PASSWORD), ("a\0b", "\0"), ("", ""), ("x" * 9999, "x")]
    answers = {(response.status_code, response.text) for response in (login(client, *each) for each in tries)}
    assert [status for status, _ in answers] == [401]
    assert set(db.scalars(select(AuditEntry.user))) == {"cleo", "(unknown)"}
    assert "<b>" not in login(client, '"><b>', headers=HTML).text


def test_guessing_is_throttled_for_a_while(app, client, accounts, db):
    assert [login(client, password="wrong").status_code for _ in range(6)] == [401] * 5 + [429]
    refused = login(client, "CLEO", headers=HTML)
    assert refused.status_code == 429
    assert 0 < int(refused.headers["retry-after"]) <= 900
    assert db.scalar(select(func.count(Attempt.id))) == 3 * 5
    assert login(client, "ada").status_code == 200
    assert login(TestClient(app, client=("127.0.0.2", 1))).status_code == 200
    db.execute(update(Attempt).values(time=Attempt.time - WINDOW_MS))
    db.commit()
    assert [login(client).status_code for _ in range(7)] == [200] * 7


@sqlite_only
def test_guessing_is_throttled_across_addresses_and_across_names(app, client, accounts, monkeypatch):
    monkeypatch.setattr("wbs.center._access._throttle.PER_NAME", 2)
    monkeypatch.setattr("wbs.center._access._throttle.PER_ADDRESS", 3)
    clients = [TestClient(app, client=(f"127.0.1.{number}", 1)) for number in range(3)]
    assert [login(each, password="wrong").status_code for each in clients] == [401] * 2 + [429]
    assert [login(client, f"user{number}").status_code for number in range(4)] == [401] * 3 + [429]


def test_guesses_made_at_once_are_counted(client, accounts):
    with ThreadPoolExecutor(12) as pool:
        statuses = list(pool.map(lambda _: login(client, password="wrong").status_code, range(12)))
    assert set(statuses) <= {401, 429}
    assert statuses.count(401) <= 5


def test_changing_a_password_ends_the_other_sessions(clinician, client):
    sign_in(client, "cleo")
    for old, new, again, status in (("wrong", NEW, NEW, 401), (PASSWORD, NEW, "x", 422), (PASSWORD, "x", "x", 422)):
        assert clinician.post("/password", data={"password": old, "new": new, "again": again}).status_code == status
    assert client.get("/password").status_code == 200
    assert "is changed" in clinician.post("/password", data={"password": PASSWORD, "new": NEW, "again": NEW}).text
    assert client.get("/password").status_code == 401
    assert [login(client, password=each).status_code for each in (PASSWORD, NEW)] == [401, 200]


def test_admins_alone_read_the_audit_log(admin, clinician, db):
    for number in range(120):
        audit(db, "cleo", "open", 7, f"<entry {number}>")
    db.commit()
    assert clinician.get("/audit").status_code == 403
    first = admin.get("/audit?user=cleo&patient=7").text
    second = admin.get("/audit" + re.search(r'href="(.+)">Older', first)[1].replace("&amp;", "&")).text
    assert [int(number) for number in re.findall(r"&lt;entry (\d+)", first + second)] == list(range(119, -1, -1))
    assert "Older" not in second
    assert "read audit log" in admin.get("/audit?user=ada&patient=").text


@sqlite_only
@pytest.mark.parametrize("chunked", [False, True])
def test_a_body_has_a_limit(client, accounts, chunked):
    def post(size):
        body = f"name=cleo&password={PASSWORD}&pad=".encode().ljust(size, b"x")
        headers = JSON | {"Content-Type": "application/x-www-form-urlencoded"}
        return client.post("/login", content=iter([body[:9], body[9:]]) if chunked else body, headers=headers)

    assert post(BODY_LIMIT).status_code == 200
    refused = post(BODY_LIMIT + 1)
    assert ("content-length" not in refused.request.headers) == chunked
    assert (refused.status_code, refused.json()) == (413, {"detail": "a request's body has at most 256 KiB"})


@sqlite_only
def test_answers_carry_security_headers(client):
    for path in ("/login", "/audit", "/nowhere"):
        headers = client.get(path).headers
        assert "frame-ancestors 'none'" in headers["content-security-policy"]
        assert (headers["x-content-type-options"], headers["cache-control"]) == ("nosniff", "no-store")


@pytest.fixture
def user_command(config, monkeypatch, capsys):
    def run(*arguments, typed=""):
        monkeypatch.setattr("sys.stdin", io.StringIO(typed))
        database = ["--database", config.database] if config.database else []
        status = main(["center", "user", *arguments, "--data", str(config.data), *database])
        return status, "".join(capsys.readouterr())

    return run


@sqlite_only
def test_there_is_no_account_until_one_is_added(user_command, client, db):
    assert "no account" in user_command("list")[1]
    assert user_command("add", "Zoë", "--role", "admin", typed=f"{NEW}\r\n") == (0, "Added the admin zoë.\n")
    assert db.scalar(select(User.password_hash)).startswith("$argon2id$v=19$m=65536,t=3,")
    assert sign_in(client, "zoe\u0308", NEW).get("/audit").text.count("add user") == 1


def test_an_account_is_disabled_enabled_and_reset(user_command, clinician, client):
    assert user_command("disable", "cleo")[0] == 0
    assert user_command("list") == (0, "ada   admin\ncleo  clinician (disabled)\n")
    assert json.loads(user_command("list", "--json")[1])["users"][1] == {
        "name": "cleo",
        "role": "clinician",
        "disabled": True,
    }
    assert [login(client).status_code for _ in range(6)] == [401] * 5 + [429]
    assert user_command("enable", "cleo")[0] == 0
    assert clinician.get("/password").status_code == 401
    assert user_command("password", "cleo", typed=NEW)[0] == 0
    assert login(client, password=NEW).status_code == 200


@sqlite_only
def test_a_mistake_at_the_command_line_gets_one_line(user_command, accounts):
    for arguments, cause in {
        ("add", "new"): "12 to 256",
        ("add", "CLEO"): "exists already",
        ("add", "two words"): "letters",
        ("add", "new", "--role", "root"): "unknown role",
        ("disable", "nobody"): "no user nobody",
    }.items():
        status, said = user_command(*arguments)
        assert (status, said.count("\n"), cause in said) == (2, 1, True)
