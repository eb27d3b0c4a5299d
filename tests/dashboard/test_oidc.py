"""Streamlit's real login flow, against a stand-in identity provider on loopback."""

import json
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

import pytest
from joserfc import jwt
from joserfc.jwk import RSAKey

from tests.browser import free_port

SECRETS = """allowed_users = ["chief@example.com"]
[auth]
redirect_uri = "http://127.0.0.1:{port}/oauth2callback"
cookie_secret = "a synthetic secret that signs the cookie"
client_id = "dss"
client_secret = "synthetic"
server_metadata_url = "{issuer}/metadata"
"""


class Provider(BaseHTTPRequestHandler):
    """Signs in whoever `server.email` names, with no questions."""

    def log_message(self, *_):
        pass

    def reply(self, body):
        self.send_response(200)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())

    def do_GET(self):
        server, url = self.server, urlsplit(self.path)
        if url.path == "/authorize":
            server.asked = asked = dict(parse_qsl(url.query))
            self.send_response(302)
            self.send_header(
                "Location", f"{asked['redirect_uri']}?{urlencode({'code': 'c', 'state': asked['state']})}"
            )
            self.end_headers()
        else:
            paths = {
                "issuer": "",
                "authorization_endpoint": "/authorize",
                "token_endpoint": "/token",
                "jwks_uri": "/keys",
            }
            self.reply(
                {name: server.issuer + path for name, path in paths.items()}
                | {"keys": [server.key.as_dict(private=False)]}
            )

    def do_POST(self):
        self.rfile.read(int(self.headers["Content-Length"]))
        server, now = self.server, int(time.time())
        claims = {
            "iss": server.issuer,
            "aud": "dss",
            "sub": server.email,
            "email": server.email,
            "iat": now,
            "exp": now + 600,
        }
        token = jwt.encode(
            {"alg": "RS256", "kid": "1"}, claims | {"nonce": server.asked["nonce"]}, server.key
        )
        self.reply({"access_token": "synthetic", "token_type": "Bearer", "id_token": token})


@pytest.fixture
def provider():
    with ThreadingHTTPServer(("127.0.0.1", 0), Provider) as server:
        server.issuer, server.key = (
            f"http://127.0.0.1:{server.server_port}",
            RSAKey.generate_key(2048, {"kid": "1"}),
        )
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


def test_only_a_listed_user_gets_in(provider, visit, write):
    port = free_port()
    # As Windows PowerShell saves it.
    write("workspace/secrets.toml", SECRETS.format(port=port, issuer=provider.issuer).encode("utf-16"))
    provider.email, stranger = "stranger@example.com", visit("plugins", port=port)
    stranger.click("Sign in")
    stranger.sees("not on the list of allowed users")
    provider.email, chief = "chief@example.com", visit()
    chief.click("Sign in")
    chief.sees("Start with your ships' own files")  # the page that is being left has the same links
    chief.follow("Plugins")
    chief.sees("8 plugins working")
