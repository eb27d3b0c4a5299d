"""Reads a PDF without the library that made it."""

import re
import shutil
import subprocess

import pytest


def pages_in(pdf):
    pages = len(re.findall(rb"/Type\s*/Page\b", pdf))
    assert pages, "no page was found"
    return pages


def text_of(pdf):
    """Its words in the order in which they were set, on one line."""
    if not shutil.which("pdftotext"):
        pytest.skip("no pdftotext was found on PATH")
    read = subprocess.run(["pdftotext", "-raw", "-", "-"], input=pdf, capture_output=True, check=True)
    return " ".join(read.stdout.decode().split())
