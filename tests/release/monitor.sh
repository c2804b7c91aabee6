#!/usr/bin/env bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# monitor.sh FOLDER: runs the Python example on a capture from FOLDER/make-doc-files.
set -euxo pipefail

example=$(realpath "$(dirname "$0")/../examples/monitor.py")
folder=$(realpath "$1")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# The first Python on the path may be a virtual environment's, without the system's PyGObject.
for python in python3 /usr/bin/python3 ''; do
    [[ $python ]] || exit 77
    "$python" -c 'import gi' && break
done

# An exception in a callback is only printed, so nothing at all may reach the standard error.
"$folder/make-doc-files" ntsc.u8
"$python" -W error::DeprecationWarning "$example" ntsc.u8 >log 2>errors
diff /dev/null errors
grep -x 'status: locked, ntsc' log
(($(grep -cE '^0\.[0-9]+ s: luma-snr [5-9][0-9], white (99|100|101), dropouts 0$' log) == 8))
grep -x '0.07 s: caption: Hi' log

PYTHONUNBUFFERED=1 "$python" "$example" ntsc.u8 2>errors | true || true
diff /dev/null errors

head -c 4000000 /dev/zero >silence.u8
if "$python" "$example" silence.u8 2>errors; then
    exit 1
fi
grep -i 'no .*video' errors
