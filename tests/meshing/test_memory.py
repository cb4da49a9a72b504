"""The memory guard, with and without the calls that only POSIX has."""

import os
import sys
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest
from helpers import elastic_box

import nlfea
from nlfea.meshing.memory import available_memory


@pytest.fixture
def system_files(monkeypatch):
    """A machine with 1 GB free of 8, no POSIX calls, and only the system files that are put in this dictionary."""
    files, read_text = {}, Path.read_text

    def without_system_files(path, *arguments, **options):
        if not (name := path.as_posix()).startswith(("/proc/", "/sys/")):
            return read_text(path, *arguments, **options)
        if name not in files:
            raise FileNotFoundError(name)
        return files[name]

    monkeypatch.setattr(Path, "read_text", without_system_files)
    monkeypatch.delattr(os, "sysconf", raising=False)
    monkeypatch.setitem(sys.modules, "resource", None)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(total=8e9, available=1e9))
    return files


def test_the_guard_works_without_posix_calls(system_files):
    with pytest.raises(nlfea.InputError, match=r"GB of memory, and 1\.\d+ GB are available"):
        nlfea.check(elastic_box(mesh=nlfea.MeshSettings(size=10)))


def test_the_limits_of_a_container_and_of_the_process_count(system_files, monkeypatch):
    system_files["/sys/fs/cgroup/memory.max"] = "600000000\n"
    assert available_memory() == 6e8
    monkeypatch.setitem(sys.modules, "resource", SimpleNamespace(RLIMIT_AS=9, getrlimit=lambda _: (5e8, -1)))
    assert available_memory() == 5e8
