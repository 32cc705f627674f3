import json
import shutil
from http.client import HTTPConnection
from urllib.parse import urlsplit

import nbformat
import psutil
import pytest
from lab_server import running_lab
from published import COURSE

from mclp_teach import commands
from mclp_teach.commands._shared import FIRST_LESSON


def get(port, path):
    connection = HTTPConnection("127.0.0.1", port, timeout=60)
    try:
        connection.request("GET", path)
        response = connection.getresponse()
        return response.status, response.getheader("Location"), response.read()
    finally:
        connection.close()


def test_lab_opens_the_first_lesson_on_loopback_behind_a_token(tmp_path):
    folder = tmp_path / "my course"
    (folder / "notebooks").mkdir(parents=True)
    shutil.copy(COURSE / FIRST_LESSON, folder / "notebooks")
    with running_lab(folder) as (server, printed):
        address = urlsplit(printed)
        assert address.path == f"/lab/tree/{FIRST_LESSON}"
        lesson = f"/api/contents/{FIRST_LESSON}"
        assert get(address.port, lesson)[0] == 403
        status, _, body = get(address.port, f"{lesson}?{address.query}")
        assert (status, json.loads(body)["type"]) == (200, "notebook")
        sockets = server.net_connections()
        assert {c.laddr.ip for c in sockets if c.status == psutil.CONN_LISTEN} == {"127.0.0.1"}


def write_lesson(folder, code):
    path = folder / "lesson.ipynb"
    nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)]), path)
    return path


def test_refresh_saves_outputs_and_is_repeatable(tmp_path):
    path = write_lesson(tmp_path, "print(6 * 7)")
    commands.main(["refresh", str(path)])
    first = path.read_bytes()
    assert nbformat.read(path, 4).cells[0].outputs[0].text == "42\n"
    commands.main(["refresh", str(path)])
    assert path.read_bytes() == first


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("1 / 0", "ZeroDivisionError"),
        ("import warnings; warnings.warn('stale')", "gave a warning"),
        ("import os; os.utime('lesson.ipynb', (1, 1))", "saved by something else"),
    ],
)
def test_refresh_leaves_the_file_alone_when_it_fails(tmp_path, code, cause):
    path = write_lesson(tmp_path, code)
    before = path.read_bytes()
    with pytest.raises(SystemExit, match=f"(?s)was not changed.*{cause}"):
        commands.main(["refresh", str(path)])
    assert path.read_bytes() == before


@pytest.mark.parametrize("content", [None, b"", b"[]", b"{}", "{}".encode("utf-16")])
def test_refresh_names_a_file_that_is_no_notebook(tmp_path, content):
    path = tmp_path / "notes.ipynb"
    if content is not None:
        path.write_bytes(content)
    with pytest.raises(SystemExit, match="notes.ipynb was not changed. notes.ipynb cannot be read"):
        commands.main(["refresh", str(path)])
