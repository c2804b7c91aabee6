#!/usr/bin/env bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# examples.sh FOLDER: runs the examples that were built there. GStreamer must find the plugin.
set -euxo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
gst-launch-1.0 -q videotestsrc num-buffers=10 ! cvbsenc standard=pal-m rate=20e6 \
    ! filesink location="$work/capture.u8"

G_MESSAGES_DEBUG=cvbs "$1/decode" "$work/capture.u8" >"$work/video.y4m" 2>"$work/log"
grep -x 'Found pal-m' "$work/log"
[[ $(head -n 1 "$work/video.y4m") == 'YUV4MPEG2 W720 H480 F30000:1001 It C422' ]]
(($(wc -c <"$work/video.y4m") / (2 * 720 * 480) >= 9))

gst-launch-1.0 -q filesrc location="$work/capture.u8" \
    ! rawaudioparse pcm-format=u8 num-channels=1 sample-rate=20000 ! audioconvert dithering=none \
    ! flacenc ! filesink location="$work/capture.flac"
"$1/decode" "$work/capture.flac" 0.21 >"$work/video.y4m" 2>"$work/log"
grep -x 'flac, s16le at 20000000 Hz, 0.33 s' "$work/log"
(($(wc -c <"$work/video.y4m") / (2 * 720 * 480) == 4))

"$1/application" <"$work/capture.u8" >"$work/log"
grep 'cvbs-status, locked=(boolean)true, standard=(GstCvbsStandard)pal-m' "$work/log"
grep -x 'frame 0: colour [2-9][0-9]' "$work/log"
grep -x 'frame 8: colour 0' "$work/log"
if "$1/application" </dev/null; then
    exit 1
fi
