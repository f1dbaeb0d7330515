"""The tutorials work as they are written, and the runner notices when a page does not."""

from pathlib import Path

import pytest

from docs.tutorial import run_page
from harness.fleet import Fleet
from harness.project import ROOT
from harness.waiting import wait_until


@pytest.mark.parametrize("reader", ["analyst", "integrator"])
def test_tutorial(reader, servers, tmp_path):
    # Not the `fleet` fixture: the page runs `doria init` itself.
    fleet = Fleet(servers, tmp_path)
    del fleet.settings["DORIA_DATE_TOLERANCE"]  # a reader has the default
    try:
        run_page(ROOT / f"docs/tutorial-{reader}.md", tmp_path, fleet.settings)
    finally:
        fleet.destroy()


def sh(commands, mode=None):
    return (f"<!-- test: {mode} -->\n" if mode else "") + f"```sh\n{commands}\n```\n\n"


def text(output):
    return f"```text\n{output}\n```\n\n"


def run_text(content, folder, patience=0.0):
    (folder / "page.md").write_text(content)
    run_page(folder / "page.md", folder, {"DORIA_NAMESPACE": "unused"}, patience)


def test_steps_share_a_shell_and_are_repeated_or_skipped_as_marked(tmp_path):
    page = sh("false", "skip") + sh("tries=0")
    page += sh("tries=$((tries + 1)); test $tries -gt 1; seq $tries", "repeat") + text("1\n...\n3")
    run_text(page, tmp_path, patience=60)


WRONG_PAGES = {
    "a wrong flag": (sh("build/doria rules --wrong"), "page.md:1 failed with status 2"),
    "a failure before the last command": (sh("false\ntrue"), "failed with status 1"),
    "a failure in a pipe": (sh("false | cat"), "failed with status 1"),
    "a syntax error": (sh("echo 'open"), "failed with status 2|the shell exited"),
    "an unset variable": (sh("echo $never_set"), "unbound variable"),
    "other output": (sh("echo 1") + text("2"), "but prints"),
    "more output": (sh("seq 2") + text("1"), "but prints"),
    "less output": (sh("seq 2") + text("...\n2\n3"), "but prints"),
    "a warning that is not shown": (sh("echo 1; echo 2 >&2") + text("1"), "but prints"),
    "output that never comes": (sh("echo 1", "repeat") + text("2"), "but prints"),
    "output of no command": (sh("true", "skip") + text("1"), "no command prints this"),
    "another language": (sh("true") + "```bash\nfalse\n```\n", "must be sh or text"),
    "an indented block": (sh("true") + "  ```sh\n  false\n  ```\n", "would not be run"),
    "servers that were not started": (sh("deploy/local/stack env"), "failed with status 1"),
    "servers that are not stopped": (sh("deploy/local/stack up"), "leaves its servers running"),
}


@pytest.mark.parametrize("fault", WRONG_PAGES)
def test_a_wrong_page_fails(fault, tmp_path):
    page, complaint = WRONG_PAGES[fault]
    with pytest.raises(AssertionError, match=complaint):
        run_text(page, tmp_path)


def test_a_process_that_a_page_leaves_is_reported_and_ended(tmp_path):
    with pytest.raises(AssertionError, match="leaves a process running"):
        run_text(sh("tail -f /dev/null & echo $! > ../pid"), tmp_path)
    process = Path("/proc", (tmp_path / "pid").read_text().strip())
    # A zombie, which waits only to be reaped, has no executable either.
    wait_until(lambda: not (process / "exe").exists(), "the process to end")
