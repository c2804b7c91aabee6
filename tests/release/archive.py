#!/usr/bin/env python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""archive.py BUILD: runs the recipes of docs/archive.md and examines their files, as TAP."""
import random
import shutil
import subprocess
import sys
import tempfile
import wave
from pathlib import Path

from doc_pipelines import BLOCK, SOURCE, shell

PAGE = (SOURCE / "docs/archive.md").read_text()
ONE_PASS, CHECK, SEGMENTS = (next(block[2] for block in BLOCK.finditer(PAGE) if word in block[2])
                             for word in ("copy.mp4", "crccheck", "parallel"))


def output(folder: Path, command: str) -> str:
    return subprocess.run(command, shell=True, cwd=folder, check=True, text=True, errors="replace",
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT).stdout


def probe(folder: Path, name: str, entries: str) -> list[str]:
    return output(folder, f"ffprobe -v error -select_streams v -show_entries {entries} "
                  f"-of default=nw=1 {name}").split()


def assert_master(folder: Path, name: str, aspect: str, primaries: str) -> None:
    assert set(probe(folder, name, "stream")) >= {
        "codec_name=ffv1", "pix_fmt=yuv422p10le", "field_order=tt", "color_range=tv",
        f"sample_aspect_ratio={aspect}", f"color_primaries={primaries}"}
    header = output(folder, f"ffmpeg -v debug -debug pict -i {name} -frames 1 -f null -")
    assert "global: ver:3." in header and "slices:6x4" in header and "ec:1 intra:1" in header


def one_pass(folder: Path) -> None:
    assert not (fault := shell(ONE_PASS, folder)), fault
    assert_master(folder, "master.mkv", "10:11", "smpte170m")
    assert probe(folder, "master.mkv", "packet=flags") == ["flags=K_"] * 8
    assert set(probe(folder, "copy.mp4", "stream")) >= {
        "field_order=progressive", "r_frame_rate=60000/1001", "nb_frames=16"}
    for source in ("-f lavfi -i movie=copy.mp4[out0+subcc]", "-i captions.scc"):
        assert ">{\\an7}Hi<" in output(folder, f"ffmpeg -v error {source} -map 0:s -f srt -")
    assert "<svg" in (folder / "report.html").read_text()


def check(folder: Path) -> None:
    assert not (fault := shell(CHECK, folder)), fault
    master = bytearray((folder / "master.mkv").read_bytes())
    master[len(master) // 2] ^= 1
    (folder / "spoilt.mkv").write_bytes(master)
    assert "CRC" in shell(CHECK.replace("master.mkv", "spoilt.mkv"), folder)


def full_disk(folder: Path) -> None:
    script = ONE_PASS.replace("master.mkv", "-y -f matroska /dev/full")
    fault = shell(script.replace("x264enc", "x264enc speed-preset=ultrafast"), folder)
    assert "No space left" in fault and not fault.endswith("status 0"), fault


def segments(folder: Path) -> None:
    """The second of three parts lies wholly in snow."""
    output(folder, "gst-launch-1.0 -q videotestsrc num-buffers=4 ! cvbsenc standard=pal "
           "rate=16000000 ! filesink location=video.u8")
    video = (folder / "video.u8").read_bytes()
    snow = bytes(40 + byte * 5 // 8 for byte in random.Random(1).randbytes(640000))
    (folder / "much snow.u8").write_bytes(video + snow * 19 + video)
    script = SEGMENTS.replace("capture.u8", "'much snow.u8'").replace("=100000000", "=360000000")
    assert not (fault := shell(script, folder)), fault
    assert_master(folder, "joined.mkv", "12:11", "bt470bg")
    assert len(probe(folder, "joined.mkv", "packet=flags")) == 27

    join = script[:script.index("parallel")] + script[script.index("# Join"):]
    for damage in ("truncate -s 900 part-3.mkv", "rm part-2.mkv"):
        fault = shell(f"rm -f joined.mkv; {damage}\n{join}", folder)
        assert fault and not fault.endswith("status 0"), damage


def main() -> int:
    tests = [one_pass, check, full_disk, segments]
    if not all(map(shutil.which, ["ffmpeg", "gst-discoverer-1.0", "parallel"])) or shell(
            "gst-inspect-1.0 --exists x264enc; gst-inspect-1.0 --exists avenc_ffv1", SOURCE):
        print("1..0 # SKIP needs ffmpeg, gst-discoverer-1.0, parallel, x264enc and avenc_ffv1")
        return 0
    print(f"1..{len(tests)}")
    with tempfile.TemporaryDirectory() as name:
        subprocess.run([Path(sys.argv[1]).resolve() / "tests/release/make-doc-files", "ntsc.u8"],
                       cwd=name, check=True)
        with wave.open(f"{name}/sound.wav", "wb") as sound:
            sound.setparams((2, 2, 48000, 0, "NONE", ""))
            sound.writeframes(bytes(4 * 12000))
        for number, test in enumerate(tests, 1):
            test(Path(name))
            print(f"ok {number} {test.__name__}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
