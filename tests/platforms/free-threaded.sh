#!/bin/sh
# The Python package on free-threaded Python 3.14, which micromamba takes from conda-forge.
set -eu
cd "$(dirname "$0")/../.."
python=$PWD/build/free-threaded/bin/python
[ -x "$python" ] ||
    micromamba create -q -y -p "$PWD/build/free-threaded" -c conda-forge python-freethreading=3.14 pip
# Speed is not what is tested here.
CFLAGS=-O1 "$python" -m pip install -q --no-compile --root-user-action=ignore . pytest hypothesis scipy

export PYTHONPYCACHEPREFIX="$PWD/build/free-threaded/pycache"
"$python" -W error -c 'import sys, libwrs; sys.exit(sys._is_gil_enabled())'
"$python" python/tests/installed.py
# The warning is Python's own, should any module turn the GIL on.
"$python" -m pytest -q -W 'error:The global interpreter lock' python/tests/test_concurrency.py
