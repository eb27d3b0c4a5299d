"""What surrounds every page: sign-in, navigation, and errors in plain words."""

import streamlit as st

from dss.dashboard import example, parts
from dss.dashboard.access import Throttle, check_host, sign_in_for
from dss.dashboard.navigation import every_page
from dss.progress import WAITING_FOR_THE_LOCK, Watcher, watched_by

_throttle = Throttle()


def _signed_in() -> bool:
    sign_in = sign_in_for(parts.own_services().folder.path)
    # Checked on every run, so that removing the sign-in settings locks a shared server and does not open it.
    check_host(st.get_option("server.address") or "127.0.0.1", sign_in)
    if sign_in.allowed_users:
        if not st.user.get("is_logged_in"):
            st.button("Sign in", on_click=st.login, type="primary")
        elif not sign_in.admits(st.user):
            st.error("This account is not on the list of allowed users. Ask to be added, or use another.")
            st.button("Sign out", on_click=st.logout)
        return bool(st.user.get("is_logged_in")) and sign_in.admits(st.user)
    if sign_in.password and st.session_state.get("signed_in_with") != sign_in.password:
        with st.form("sign-in", width=420):
            given = st.text_input("Password", type="password")
            if st.form_submit_button("Sign in", type="primary"):
                refusal = _throttle.attempt(given, sign_in.password)
                if refusal is None:
                    st.session_state["signed_in_with"] = sign_in.password
                    st.rerun()
                st.error(refusal)
        return False
    return True


def _lock_notice() -> Watcher:
    """Says at the top of the page, for as long as it lasts, that the database is held elsewhere."""
    place = st.empty()

    def watch(share: float, doing: str) -> None:
        if doing != WAITING_FOR_THE_LOCK:
            return
        if share < 1:
            place.info(f"{doing}.")
        else:
            place.empty()

    return watch


def main() -> None:
    st.set_page_config(page_title="ship-dss", layout="wide")
    st.html("<style>.stMainBlockContainer { padding: 4.2rem 2.5rem 3rem }</style>")
    st.session_state.pop(parts.DAY_VIEW_KEY, None)  # each page sets its own day
    page = st.navigation(every_page(), position="top")
    with watched_by(_lock_notice()), parts.guarded():
        if _signed_in():
            example.banner()
            page.run()
