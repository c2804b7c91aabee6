#!/usr/bin/env python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""Prints a capture's status, each frame's measurements, and the text of its captions.

    monitor.py capture.u8

It needs PyGObject and GStreamer's introspection data, but not gst-python.
"""
import signal
import struct
import sys
from collections.abc import Callable

import gi

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402

PIPELINE = """
    filesrc name=source ! cvbsparse ! cvbsdec ! vbislicer name=vbi
    vbi.src ! appsink name=frames emit-signals=true sync=false async=false
    vbi.sliced ! appsink name=lines emit-signals=true sync=false async=false
"""
SLICED_LINE = struct.Struct("=III4x48s")  # V4L2's v4l2_sliced_vbi_data: service, field, line, data
CAPTION_525 = 0x1000


class Captions:
    """Gathers the characters between the control codes of CEA-608."""

    def __init__(self) -> None:
        self.text = ""

    def read(self, buffer: Gst.Buffer) -> None:
        lines = buffer.extract_dup(0, buffer.get_size())
        for service, field, _, data in SLICED_LINE.iter_unpack(lines):
            if service != CAPTION_525 or field != 0:
                continue
            pair = [byte & 0x7F for byte in data[:2]]
            if pair[0] >= 0x20:
                self.text += "".join(chr(code) for code in pair if code >= 0x20)
            elif pair[0] >= 0x10 and self.text:
                show(buffer, f"caption: {self.text}")
                self.text = ""


def show(buffer: Gst.Buffer, text: str) -> None:
    sys.stdout.write(f"{buffer.pts / Gst.SECOND:.2f} s: {text}\n")


def show_measurements(frame: Gst.Buffer) -> None:
    fields = frame.get_custom_meta("GstCvbsMeasurementsMeta").get_structure()
    values = []
    for name in "luma-snr", "white", "dropouts":
        measured, value = fields.get_double(name)
        if measured:
            values.append(f"{name} {value:.0f}")
    show(frame, ", ".join(values) or "no signal")


def show_status(status: Gst.Structure) -> None:
    lock = "locked" if status.get_value("locked") else "not locked"
    sys.stdout.write(f"status: {lock}, {status.get_value('standard').value_nick}\n")


def on_buffers(sink: Gst.Element, read: Callable[[Gst.Buffer], None]) -> None:
    def pull(sink: Gst.Element) -> Gst.FlowReturn:
        sample = sink.emit("pull-sample")
        read(sample.get_buffer())
        return Gst.FlowReturn.OK

    sink.connect("new-sample", pull)


def follow(bus: Gst.Bus) -> str | None:
    """Runs to the end, and returns the error if there is one."""
    while True:
        # A short wait lets Python see Ctrl-C.
        message = bus.timed_pop(Gst.SECOND // 10)
        if message is None:
            continue
        if message.type == Gst.MessageType.EOS:
            return None
        if message.type == Gst.MessageType.ERROR:
            return str(message.parse_error()[0].message)
        if message.type == Gst.MessageType.WARNING:
            print(message.parse_warning()[0].message, file=sys.stderr)
        elif message.has_name("cvbs-status"):
            show_status(message.get_structure())


def main() -> str | None:
    if len(sys.argv) != 2:
        return "Usage: monitor.py CAPTURE"
    Gst.init(None)
    # An exception in a callback would not end the program when its reader has gone.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    pipeline = Gst.parse_launch(PIPELINE)
    pipeline.get_by_name("source").set_property("location", sys.argv[1])
    on_buffers(pipeline.get_by_name("frames"), show_measurements)
    on_buffers(pipeline.get_by_name("lines"), Captions().read)
    pipeline.set_state(Gst.State.PLAYING)
    try:
        return follow(pipeline.get_bus())
    finally:
        pipeline.set_state(Gst.State.NULL)


if __name__ == "__main__":
    sys.exit(main())
