#!/usr/bin/env python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""doc_pipelines.py BUILD [PAGE...]: runs the pipelines of the README and the manual, as TAP."""
import ctypes
import ctypes.util
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
PATIENCE = 180  # seconds
BLOCK = re.compile(r"(<!-- needs:[^\n]*-->\s*)?^ *```sh\n(.*?)^ *```", re.M | re.S)
TOOL = re.compile(r"\bgst-(launch|play|discoverer|inspect|typefind)-1\.0\b")
COMPLAINT = re.compile(r"^(ERROR|An error was|Missing plugins)|CRITICAL|erroneous pipeline", re.M)
OPTIONAL = ["ffmpeg", "flac", "gst-discoverer-1.0", "gst-play-1.0", "hacktv", "jq", "parallel"]
HEADLESS = {
    "autovideosink": "fakesink",
    "autoaudiosink": "fakesink",
    "gst-play-1.0": "gst-play-1.0 --no-interactive --videosink=fakesink --audiosink=fakesink",
}

# Inputs beyond those that the make-*-files programs write. head ends hacktv, so no pipefail.
STOCK_FILES = """
flac -s -0 --force-raw-format --endian=little --sign=signed --channels=1 --bps=16 \
    --sample-rate=28636 -o capture.flac capture.s16
flac -s -0 --ogg -o capture.ldf capture.flac
flac -s -d -o capture.wav capture.flac
gst-launch-1.0 -q audiotestsrc num-buffers=8 samplesperbuffer=1920 \
    ! audio/x-raw,format=S16LE,rate=48000,channels=2 ! wavenc ! filesink location=sound.wav
gst-launch-1.0 -q videotestsrc num-buffers=8 ! video/x-raw,width=720,height=576,framerate=25/1 \
    ! bt656enc ! filesink location=capture.656
hacktv -o - -m i -s 20000000 -t int8 --filter test:colourbars | head -c 12800000 > capture.cs8
hacktv -o - -m i -s 2400000 -t uint8 --nocolour --noaudio test:colourbars \
    | head -c 1536000 > rtl.cu8
"""


def shell(script: str, folder: Path, *options: str) -> str:
    """Runs a script, and returns what went wrong, or nothing."""
    with subprocess.Popen(["bash", "-e", *options, "-c", script], cwd=folder, text=True,
                          errors="replace", stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, start_new_session=True) as process:
        try:
            output = process.communicate(timeout=PATIENCE)[0]
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            return "did not end"
    if process.returncode or COMPLAINT.search(output):
        return f"{output[-2000:]}\nexit status {process.returncode}"
    return ""


def run_block(script: str, folder: Path, inputs: Path) -> str:
    # A block may write over any file that it names.
    for link in folder.iterdir():
        if link.is_symlink() and link.name in script:
            link.unlink()
            shutil.copy(inputs / link.name, link)
    for shown, used in HEADLESS.items():
        script = script.replace(shown, used)
    fault = shell(script, folder, "-o", "pipefail")
    for name in re.findall(r"\bfilesink +location=([\w.-]+)(?=\s|$)", script):
        if not fault and not ((folder / name).is_file() and (folder / name).stat().st_size):
            fault = f"{name} is missing or empty"
    return fault


def launch_lines(script: str) -> list[list[str]]:
    lines = []
    for command in re.findall(r"gst-launch-1\.0 (.*)", script.replace("\\\n", " ")):
        lexer = shlex.shlex(command, posix=True, punctuation_chars="|&;<>")
        lexer.whitespace_split = True
        words = []
        for word in lexer:
            if word and word[0] in lexer.punctuation_chars:
                break
            if not word.startswith("-"):
                words.append(word)
        lines.append(words)
    return lines


def parse_block(script: str) -> str:
    """Builds each pipeline without starting it, so that no device is opened."""
    gst = ctypes.CDLL(ctypes.util.find_library("gstreamer-1.0"))
    gst.gst_init(None, None)
    for words in launch_lines(script):
        error = ctypes.POINTER(ctypes.c_char_p)()
        arguments = (ctypes.c_char_p * (len(words) + 1))(*map(str.encode, words))
        gst.gst_parse_launchv(arguments, ctypes.byref(error))
        if error:
            # In a GError the message follows two 32-bit fields.
            return str(error[8 // ctypes.sizeof(ctypes.c_char_p)].decode())
    return ""


def make_inputs(build: Path, folder: Path) -> str:
    first = build / "tests/release/make-doc-files"
    others = [path for path in sorted(build.glob("tests/*/make-*-files")) if path != first]
    quoted = [shlex.quote(str(path)) for path in [first, *others]]
    commands = [quoted[0], *STOCK_FILES.splitlines(), *quoted[1:]]
    return "".join(shell(command, folder) for command in commands)


def check_page(page: Path, inputs: Path) -> list[tuple[str, str]]:
    """The name and fault of each block. A page's blocks share a folder."""
    text = page.read_text()
    results = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for path in inputs.iterdir():
            (folder / path.name).symlink_to(path)
        for block in BLOCK.finditer(text):
            if TOOL.search(block[2]):
                line = text.count("\n", 0, block.start(2))
                fault = parse_block(block[2]) if block[1] else run_block(block[2], folder, inputs)
                results.append((f"{page.name}:{line}", fault))
    return results


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    pages = [Path(name) for name in sys.argv[2:]]
    missing = [program for program in OPTIONAL if not shutil.which(program)]
    if missing:
        print("1..0 # SKIP needs", *missing)
        return 0
    os.environ.update(GST_PLUGIN_PATH=str(build / "gst"), GST_PRESET_PATH=str(SOURCE / "presets"),
                      GST_REGISTRY=str(build / "tests/registry.bin"), LC_ALL="C.UTF-8")

    with tempfile.TemporaryDirectory() as inputs:
        results = [("input files", make_inputs(build, Path(inputs)))]
        for page in pages or [SOURCE / "README.md", *sorted(SOURCE.glob("docs/*.md"))]:
            results += check_page(page, Path(inputs))
    print(f"1..{len(results)}")
    for number, (name, fault) in enumerate(results, 1):
        print(f"{'not ok' if fault else 'ok'} {number} {name}")
        if fault:
            print(f"{name}: {fault}", file=sys.stderr)
    return any(fault for _, fault in results)


if __name__ == "__main__":
    sys.exit(main())
