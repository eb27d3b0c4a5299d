"""Who may use the dashboard: anyone on this computer, or those who sign in."""

import hmac
import ipaddress
import os
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from dss.errors import InputError, at
from dss.files import MAX_TOML_BYTES, decode_toml, parse_toml, read_bytes

SECRETS = "secrets.toml"
_SHORTEST_PASSWORD = 12
_OIDC_KEYS = ("redirect_uri", "cookie_secret", "client_id", "client_secret", "server_metadata_url")


@dataclass(frozen=True)
class SignIn:
    password: str = ""
    allowed_users: frozenset[str] = frozenset()
    """The e-mail addresses of those who may sign in with OIDC."""
    oidc: Mapping[str, Any] = field(default_factory=dict, repr=False)
    """Streamlit's [auth] table."""

    @property
    def required(self) -> bool:
        return bool(self.password or self.allowed_users)

    def admits(self, user: Mapping[str, Any]) -> bool:
        verified = str(user.get("email_verified", True)).lower() == "true"
        return verified and str(user.get("email", "")).casefold() in self.allowed_users


def sign_in_for(workspace: Path) -> SignIn:
    path = workspace / SECRETS
    with at(str(path)):
        secrets = parse_toml(decode_toml(read_bytes(path, MAX_TOML_BYTES))) if path.exists() else {}
        if "auth" in secrets or "allowed_users" in secrets:
            users = secrets.get("allowed_users")
            if (
                not isinstance(users, list)
                or not users
                or not all(isinstance(u, str) and "@" in u for u in users)
            ):
                raise InputError('list who may sign in, above [auth]: allowed_users = ["name@example.com"]')
            oidc = secrets["auth"] if isinstance(secrets.get("auth"), dict) else {}
            missing = [key for key in _OIDC_KEYS if not oidc.get(key)]
            if missing:
                raise InputError(f"[auth] lacks {', '.join(missing)}. Add them from your identity provider.")
            return SignIn(allowed_users=frozenset(user.casefold() for user in users), oidc=oidc)
    password = os.environ.get("DSS_PASSWORD") or str(secrets.get("password", ""))
    if 0 < len(password) < _SHORTEST_PASSWORD:
        raise InputError(
            f"the dashboard's password is too short. Use {_SHORTEST_PASSWORD} characters or more."
        )
    return SignIn(password)


def is_loopback(host: str) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def check_host(host: str, sign_in: SignIn) -> None:
    if not is_loopback(host) and not sign_in.required:
        raise InputError(
            f"serving on '{host}' would open the fleet's data to others, so it needs sign-in. "
            f"Set DSS_PASSWORD, or put [auth] and allowed_users in the workspace's {SECRETS}."
        )


class Throttle:
    """Slows guessing. It counts for the whole server, since a guesser can open any number of sessions."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._lock = threading.Lock()
        self._misses = 0
        self._open_at = 0.0

    def attempt(self, given: str, password: str) -> str | None:
        """Tries a password. Returns None if it is right, and otherwise what to tell the user."""
        with self._lock:
            wait = self._open_at - self._clock()
            if wait > 0:
                return f"Too many tries. Wait {int(wait) + 1} s, then try again."
            if hmac.compare_digest(given.encode(), password.encode()):
                self._misses = 0
                return None
            self._open_at = self._clock() + 2 ** min(self._misses, 6)
            self._misses += 1
            return "That is not the password."
