import sys
from contextlib import ExitStack

import pytest

from tests.browser import Visitor, chromium, serving


@pytest.fixture
def visit():
    with ExitStack() as stack:
        if not (browser := stack.enter_context(chromium())):
            pytest.skip("no Chromium was found on PATH")
        visitors = []

        def visit(path="", **environment):
            address = (
                visitors[0].address
                if visitors
                else stack.enter_context(serving([sys.executable, "-m", "dss"], **environment))
            )
            visitors.append(Visitor(browser, address))
            visitors[-1].open(path)
            return visitors[-1]

        yield visit
        assert [
            url for visitor in visitors for url in visitor.outside if not url.startswith("http://127.0.0.1:")
        ] == []
