"""Progress, notices, Ctrl-C, threads and processes."""

import multiprocessing
import signal
import threading
from pathlib import Path

import engrain
import pytest

# A job that no test could wait for.
ENDLESS = {"sample": "stipple", "count": 500, "size": 2000, "frames": 9000, "output": "turn.png"}


def test_progress_is_told_on_the_calling_thread():
    heard = []
    engrain.mesh(
        "knot",
        sample="stipple",
        count=2000,
        output="a.obj",
        progress=lambda *news: heard.append((*news, threading.current_thread())),
    )
    stages, fractions, threads = zip(*heard, strict=True)
    assert {"loading", "growing", "writing"} <= set(stages)
    assert (min(fractions), fractions[-1], set(threads)) == (0, 1, {threading.current_thread()})


def test_a_notice_is_kept_and_logged_in_python_s_words(caplog):
    art = engrain.mesh("knot", sample="stipple", count=50, relief=0.01)
    assert caplog.messages == art.notices
    assert any("nozzle; raise spacing or weight" in notice for notice in art.notices)


def test_another_thread_runs_meanwhile_and_ctrl_c_cancels():
    def interrupt_once_under_way():
        while not Path("turn-0001.png").exists():
            threading.Event().wait(0.01)
        signal.raise_signal(signal.SIGINT)

    # A shell starts its background jobs with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt_once_under_way, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        engrain.mesh("knot", **ENDLESS)
    assert all(path.name.startswith("turn-") for path in Path().iterdir())
    assert not Path("turn-9000.png").exists()


def test_an_exception_from_progress_cancels():
    def refuse(stage, _):
        if Path("turn-0001.png").exists():
            raise LookupError(stage)

    with pytest.raises(LookupError):
        engrain.mesh("knot", **ENDLESS, progress=refuse)
    assert not Path("turn-9000.png").exists()


def count_marks(seed):
    return len(engrain.mesh("knot", sample="stipple", count=3000, seed=seed).elements())


def test_a_forked_process_can_grow_after_its_parent_has():
    counts = [count_marks(seed) for seed in (1, 2)]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(count_marks, (1, 2)).get(timeout=300) == counts
