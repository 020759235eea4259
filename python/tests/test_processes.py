"""A prover among threads, signals and other processes."""

import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

import pytest

import qgt

#: From cold this takes minutes, so only a stop ends it. The time limit is for a stop that fails.
ENDLESS = "K330", 11
PATIENCE = 60

FORK = multiprocessing.get_context("fork")
inherited = None


def verdicts(prover):
    return [prover.solve(items, 6).solvable for items in (22, 23)]


def ask_the_inherited_prover(_):
    return verdicts(inherited)


def drop_the_inherited_prover():
    global inherited
    inherited.cancel()
    inherited.close()
    inherited = None


def in_forked_workers():
    with FORK.Pool(2) as pool:
        return pool.map_async(ask_the_inherited_prover, range(4)).get(PATIENCE)


def test_another_thread_runs_during_a_question_and_cancels_it():
    prover = qgt.Prover(threads=1, time_limit=PATIENCE)
    with ThreadPoolExecutor(1) as threads:
        question = threads.submit(prover.solve, *ENDLESS)
        while not wait([question], timeout=0.1).done:
            prover.cancel()
    assert (question.result().solvable, question.result().reason) == (None, "the run was interrupted")
    assert verdicts(prover) == [True, False]


def test_threads_that_share_a_prover_take_turns():
    prover = qgt.Prover(threads=2)
    with ThreadPoolExecutor(4) as threads:
        outcomes = threads.map(lambda items: prover.solve(items, 6), range(2, 30))
    assert [outcome.solvable for outcome in outcomes] == [items <= 22 for items in range(2, 30)]


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_raises_and_leaves_the_prover_usable(threads, tmp_path):
    # A shell starts its background jobs with SIGINT ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # With no time limit, a question that went on would never raise.
    prover = qgt.Prover(threads=threads, store=tmp_path)
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
        prover.solve(*ENDLESS)
    assert verdicts(prover) == [True, False]


def test_ctrl_c_makes_the_command_report(tmp_path):
    command = [Path(sys.executable).with_name("qgt"), "solve", ENDLESS[0], "--k", str(ENDLESS[1])]
    limits = ["--threads", "1", "--time-limit", str(PATIENCE), "--store", tmp_path]
    with subprocess.Popen([*command, *limits], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        while not (tmp_path / "steps.log").exists():
            with pytest.raises(subprocess.TimeoutExpired):
                process.wait(0.05)
        process.send_signal(signal.SIGINT)
        printed, errors = process.communicate()
    assert (process.returncode, printed.splitlines()[-1]) == (3, b"s UNKNOWN")
    assert b"interrupted" in printed and b"Traceback" not in errors


@pytest.mark.parametrize("is_used", [False, True])
@pytest.mark.parametrize("threads", [1, 2])
def test_a_prover_from_before_a_fork_works_on_both_sides(threads, is_used):
    global inherited
    inherited = qgt.Prover(threads=threads)
    if is_used:
        assert inherited.threshold(5)
    assert in_forked_workers() == [[True, False]] * 4
    assert verdicts(inherited) == [True, False]


def test_a_forked_process_leaves_the_store_alone(tmp_path):
    global inherited
    inherited = qgt.Prover(threads=1, store=tmp_path)
    assert inherited.threshold(4)
    stored = (tmp_path / "steps.log").read_bytes()
    assert in_forked_workers() == [[True, False]] * 4
    dropping = FORK.Process(target=drop_the_inherited_prover)
    dropping.start()
    dropping.join(PATIENCE)
    assert dropping.exitcode == 0 and (tmp_path / "steps.log").read_bytes() == stored
    with pytest.warns(RuntimeWarning, match="serves one process"):
        assert verdicts(pickle.loads(pickle.dumps(inherited))) == [True, False]


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_provers_answers_and_errors_travel_between_processes(method, tmp_path):
    prover = qgt.Prover(threads=1)
    with multiprocessing.get_context(method).Pool(1) as pool:

        def there(question, *arguments):
            return pool.apply_async(question, arguments).get(PATIENCE)

        outcome = there(prover.solve, qgt.State("K14"), 5)
        assert there(prover.frontier, 4).svg() == prover.frontier(4).svg()
        assert there(prover.strategy, "K13").tests_left == 5
        with pytest.raises(qgt.InputError, match="15:x"):
            there(prover.solve, "15:x", 5)
    outcome.certificate.save(tmp_path / "k14.cert.zst")
    assert prover.verify(tmp_path).files[0]["claims"] == ["K14 is not solvable in 5 tests"]


def test_closing_unlocks_the_store(tmp_path):
    with qgt.Prover(store=tmp_path) as first:
        assert verdicts(first) == [True, False]
        with pytest.raises(qgt.Error, match="in use"):
            qgt.Prover(store=tmp_path)
    with pytest.raises(qgt.Error, match="closed"):
        first.solve("K5")

    with (tmp_path / "steps.log").open("a") as log:
        log.write("this is no step\nnor is this\n")
    with pytest.warns(RuntimeWarning, match="damaged"):
        assert qgt.Prover(store=tmp_path).solve("K22", 6).data["store"]["reused"] > 0
