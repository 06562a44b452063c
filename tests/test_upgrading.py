"""Programs that follow the last release's manual keep working, after the changelog's steps."""

import json

import pytest
from manual import given_names, prepare
from naive import HAS_NAUTY
from releases import STORED

CALLS = json.loads((STORED / "0.3.0.calls.json").read_text(encoding="utf-8"))
STEPS = {}


@pytest.mark.filterwarnings("ignore:the .* filter keeps")
@pytest.mark.parametrize("page", CALLS)
def test_the_documented_calls_run_without_an_error_or_a_warning(page, tmp_path, monkeypatch):
    prepare(page, "".join(CALLS[page]), tmp_path, monkeypatch)
    names = given_names()
    for source in CALLS[page]:
        for old, new in STEPS.items():
            source = source.replace(old, new)
        if HAS_NAUTY or ".label" not in source:
            exec(compile(source, page, "exec"), names)
