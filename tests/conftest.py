"""Compiles the slices once, so that no test waits for that or sees its notice."""

import ot_slope


def pytest_sessionstart(session):
    if not hasattr(session.config, "workerinput"):  # before xdist starts its workers
        ot_slope.load("least-beta")
