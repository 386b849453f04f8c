"""Progress, Ctrl-C and reports, on a real terminal and in a real Jupyter kernel."""

import html
import os
import re
import select
import signal
import subprocess
import sys

import pytest
from jupyter_client.manager import start_new_kernel

# Minutes of work, so the job is still running whenever it is interrupted.
SLOW = """
import random, editbeam
texts = [random.randbytes(100_000).hex() for _ in range(2)]
editbeam.score(left=texts[:1] * 50, right=texts[1:] * 50, costs="keyboard", work_limit=1000, workers=1)
"""
BAR = r"\r[█░]+ +\d+%"
PATIENCE = 120


def running(scratch):
    """Returns the command lines that name a temporary file of this test."""
    return [line for line in subprocess.check_output(["ps", "-Awwo", "args"], text=True).splitlines() if f"--input={scratch}" in line]


@pytest.mark.parametrize("send", [os.killpg, os.kill], ids=["as a terminal does", "to Python alone"])
def test_a_terminal_shows_progress_and_ctrl_c_stops_the_job(scratch, send):
    reader, writer = os.openpty()
    # A test that was started in the background has inherited deafness to Ctrl-C.
    script = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)" + SLOW
    python = subprocess.Popen([sys.executable, "-c", script], stderr=writer, start_new_session=True, env={**os.environ, "TERM": "xterm"})
    try:
        shown = b""
        while not re.search(BAR, shown.decode(errors="ignore")):
            assert select.select([reader], [], [], PATIENCE)[0] and b"Traceback" not in shown, shown
            shown += os.read(reader, 4096)
        assert len(running(scratch)) == 1
        send(python.pid, signal.SIGINT)
        assert python.wait(PATIENCE) == -signal.SIGINT
        assert running(scratch) == []
    finally:
        if python.poll() is None:
            os.killpg(python.pid, signal.SIGKILL)
        os.close(reader)
        os.close(writer)


@pytest.fixture
def kernel(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    manager, client = start_new_kernel(startup_timeout=PATIENCE)
    yield manager, client
    client.stop_channels()
    manager.shutdown_kernel(now=True)


def test_a_notebook(kernel, scratch):
    manager, client = kernel

    def cell(code, hook=lambda content: None):
        outputs = []

        def receive(message):
            outputs.append(message["content"])
            hook(message["content"])

        reply = client.execute_interactive(code, output_hook=receive, timeout=PATIENCE)["content"]
        return reply.get("ename"), [output["data"]["text/html"] for output in outputs if "text/html" in output.get("data", {})]

    bars = []

    def interrupt(content):
        if re.search(BAR, content.get("text", "")) and not bars:
            bars.append(content["text"])
            manager.interrupt_kernel()

    assert cell(SLOW, interrupt) == ("KeyboardInterrupt", [])
    assert bars and running(scratch) == [] and list(scratch.glob("editbeam*")) == []

    evaluation = """summary = editbeam.evaluate(['say "hello" now'], {"mine": ['say <script>alert(1)</script> now']}, %s)"""
    error, [frame] = cell(evaluation % "")
    page = html.unescape(re.fullmatch(r'<iframe sandbox [^<>]* srcdoc="([^"<>]*)"></iframe>', frame)[1])
    assert error is None and "mine" in page and "&lt;script&gt;" in page
    assert "<script" not in page and str(scratch) not in page
    assert cell(evaluation % "report=False") == (None, [])
