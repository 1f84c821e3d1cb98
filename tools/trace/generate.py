"""Writes the wrappers of --trace for the commands that the suite's sources use. The build runs this."""
from __future__ import annotations

import argparse
from pathlib import Path

from model import words_of
from read_cl import read_cl
from read_gl import read_gl
from read_vulkan import read_vulkan
from write_cpp import write_cpp


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("output", "vk-xml", "vulkan-header", "gl-xml", "egl-xml", "epoxy-headers"):
        parser.add_argument(f"--{name}", type=Path, required=True)
    parser.add_argument("--cl-headers", type=Path, help="without it, OpenCL is left out")
    parser.add_argument("sources", type=Path, nargs="+")
    options = parser.parse_args()

    used = {word for source in options.sources for word in words_of(source.read_text("utf-8"))}
    apis = [read_vulkan(options.vk_xml, options.vulkan_header, used),
            read_gl(options.gl_xml, options.epoxy_headers / "gl_generated.h", "GL", used),
            read_gl(options.egl_xml, options.epoxy_headers / "egl_generated.h", "EGL", used),
            *([read_cl(options.cl_headers, used)] if options.cl_headers else [])]
    text = "\n".join(write_cpp(apis)) + "\n"
    # Most edits of the sources change nothing here, and then nothing is compiled again.
    if not options.output.exists() or options.output.read_text("utf-8") != text:
        options.output.write_text(text, "utf-8")


if __name__ == "__main__":
    main()
