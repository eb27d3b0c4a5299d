import pytest
from streamlit.testing.v1 import AppTest

from dss.dashboard.access import Throttle, check_host, sign_in_for
from dss.errors import InputError

AUTH = """[auth]
redirect_uri = "http://localhost:8501/oauth2callback"
cookie_secret = "synthetic"
client_id = "synthetic"
client_secret = "synthetic"
server_metadata_url = "http://localhost:1/metadata"
"""
USERS = 'allowed_users = ["Chief@example.com"]\n'


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "ship.example", ""])
def test_beyond_loopback_needs_sign_in(host, workspace, monkeypatch):
    with pytest.raises(InputError, match="needs sign-in"):
        check_host(host, sign_in_for(workspace))
    monkeypatch.setenv("DSS_PASSWORD", "a synthetic password")
    check_host(host, sign_in_for(workspace))


def test_half_a_set_up_is_refused(write, workspace):
    for text, message in [
        (AUTH, "list who may sign in"),
        (USERS, "lacks redirect_uri"),
        ('password = "short"', "too short"),
    ]:
        write("workspace/secrets.toml", text)
        with pytest.raises(InputError, match=message):
            sign_in_for(workspace)


@pytest.mark.parametrize(
    ("user", "admitted"),
    [
        ({}, False),
        ({"is_logged_in": True, "email": "other@example.com"}, False),
        ({"is_logged_in": True, "email": "chief@example.com", "email_verified": False}, False),
        ({"is_logged_in": True, "email": "chief@example.com"}, True),
    ],
)
def test_with_oidc_only_listed_users_get_a_page(write, monkeypatch, user, admitted):
    write("workspace/secrets.toml", USERS + AUTH)
    shown = []
    monkeypatch.setattr("streamlit.user", user)
    monkeypatch.setattr("dss.dashboard.views.fleet.show", lambda: shown.append(True))
    app = AppTest.from_string("from dss.dashboard.frame import main; main()", default_timeout=60).run()
    assert bool(shown) == admitted and bool(app.button) != admitted


def test_each_wrong_password_doubles_the_wait():
    now = [0.0]
    throttle = Throttle(lambda: now[0])
    for wait in (1, 2, 4):
        assert "not the password" in throttle.attempt("wrong", "right")
        now[0] += wait - 0.5
        assert "Wait" in throttle.attempt("right", "right")
        now[0] += 0.5
    assert throttle.attempt("right", "right") is None
