"""The tests here read data that is not in the repository, from the folder DORIA_TEST_REFERENCE.

Without that variable they are skipped. With it they must all run: a skip becomes a failure.
"""

import pytest

from harness.project import REFERENCE


@pytest.fixture(scope="session")
def reference():
    return REFERENCE


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup():
    if REFERENCE is None:
        pytest.skip("no reference data; set DORIA_TEST_REFERENCE to its folder")
    if not REFERENCE.is_dir():
        pytest.fail(f"DORIA_TEST_REFERENCE names {REFERENCE}, which is no folder", pytrace=False)


def without_skip(report):
    if REFERENCE is not None and report.skipped:
        reason = report.longrepr[2] if isinstance(report.longrepr, tuple) else report.longrepr
        report.outcome = "failed"
        report.longrepr = f"DORIA_TEST_REFERENCE is set, so this test must run. {reason}"
        # pytest does not count a failure that is marked as expected.
        vars(report).pop("wasxfail", None)
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return without_skip((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    return without_skip((yield))
