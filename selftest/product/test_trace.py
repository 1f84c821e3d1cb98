"""interop-tests --trace, driven as the runner drives it."""
import json
import re
import signal

import pytest
from support import BINARY, ROOT, on_stack, run

DRAWS = "image_overwrite.R8G8B8A8_UNORM/optimal/gl/draw"
SKIPS = "fence.R8_UINT/optimal/gl/server_wait"
READS_WRONG_DATA = "allocation.gl/bind/buffer/offset/to_vulkan"
RAISES_AN_ERROR = "buffer.gl/bind/filling/1_bytes/reuse"
CRASHES = "lifetime.gl/bind/buffer/memory_object_first"
ON_A_THREAD = "lifetime.gl/bind/image/second_thread"
IN_OPENCL = "cl_host_memory.cl/buffer/4096_bytes/to_cl/copy"
LINE = re.compile(r"# .+|(vk|gl|egl|cl)\w+\(.*\)( = .+| \.\.\.)|\.\.\. \w+ = .+")


def work(folder, names, *options, untraced=()):
    """Gives one worker the cases. Returns how it ended, and the cases' reports and calls by their names."""
    with (folder / "reports").open("w") as reports:
        files = {name: (folder / f"calls{i}").open("w") for i, name in enumerate(names)}
        requests = [{"case": name, **({} if name in untraced else {"calls": file.fileno()})}
                    for name, file in files.items()]
        done = on_stack("llvmpipe", BINARY, "--worker", reports.fileno(), *options,
                        input="".join(json.dumps(request) + "\n" for request in requests),
                        pass_fds=[file.fileno() for file in (reports, *files.values())], timeout=120)
    for file in files.values():
        file.close()
    return (done, dict(zip(names, map(json.loads, (folder / "reports").read_text().splitlines()[1:]))),
            {name: (folder / f"calls{i}").read_text() for i, name in enumerate(names)})


CASES = [DRAWS, SKIPS, READS_WRONG_DATA, RAISES_AN_ERROR, ON_A_THREAD, IN_OPENCL]


@pytest.fixture(scope="module")
def traced(tmp_path_factory):
    return work(tmp_path_factory.mktemp("traced"), CASES, "--trace")


@pytest.fixture
def calls(traced):
    return traced[2]


def assert_in_order(text, *patterns):
    lines = iter(text.splitlines())
    for pattern in patterns:
        assert any(re.match(pattern, line) for line in lines), f"{pattern} is missing or out of order"


def test_every_line_is_a_whole_call_or_a_note(calls):
    for text in calls.values():
        assert text.endswith("\n")
        assert [line for line in text.splitlines() if not LINE.fullmatch(line)] == []


def test_vulkan_gl_and_the_steps_share_one_order(calls):
    fd = re.search(r"^vkGetMemoryFdKHR\(.*\) = VK_SUCCESS, pFd=(\d+)$", calls[DRAWS], re.MULTILINE)[1]
    assert_in_order(calls[DRAWS], "eglGetCurrentContext", "vkCreateImage", "vkGetMemoryFdKHR",
                    rf"glImportMemoryFdEXT\(.*, fd={fd}\) = void$", "vkQueueSubmit", "# handover to GL$",
                    "glDrawArrays", "glFinish", "vkCmdCopyImageToBuffer", "glFinish", "vkDestroyImage")


def test_structures_chains_flags_and_enumerants_have_names(calls):
    assert_in_order(
        calls[DRAWS],
        r"vkCreateImage\(.*=VkImageCreateInfo{.*format=VK_FORMAT_R8G8B8A8_UNORM, extent={width=\d+, .*"
        r"usage=VK_IMAGE_USAGE_TRANSFER_SRC_BIT\|VK_IMAGE_USAGE_TRANSFER_DST_BIT\|.*"
        r"pNext=VkExternalMemoryImageCreateInfo{handleTypes=VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT}}\)"
        r" = VK_SUCCESS, pImage=0x\w+$",
        r"glTexParameteri\(target=GL_TEXTURE_2D, pname=GL_TEXTURE_TILING_EXT, param=GL_OPTIMAL_TILING_EXT\)",
        r"vkCmdPipelineBarrier\(.*\[VkImageMemoryBarrier{.*dstQueueFamilyIndex=VK_QUEUE_FAMILY_EXTERNAL,",
        r"glCheckFramebufferStatus\(target=GL_FRAMEBUFFER\) = GL_FRAMEBUFFER_COMPLETE$",
        r"glDrawArrays\(mode=GL_TRIANGLES, first=0, count=3\)")


def test_opencl_joins_that_order(calls):
    assert_in_order(calls[IN_OPENCL], "vkAllocateMemory",
                    r"clCreateBuffer\(.*flags=CL_MEM_READ_WRITE\|CL_MEM_USE_HOST_PTR, .*errcode_ret=CL_SUCCESS$",
                    r"clFinish\(command_queue=0x\w+\) = CL_SUCCESS$", "vkFreeMemory")


def test_another_threads_calls_are_marked(calls):
    assert_in_order(calls[ON_A_THREAD], "# thread 2$", "eglMakeCurrent", "# thread 1$")


def test_a_call_that_waits_for_another_threads_is_interrupted_and_taken_up_again():
    """Repeated, since on a busy machine the signal may come before the wait."""
    done = on_stack("emulated", BINARY, "--trace", "--gtest_filter=semaphore.gl/timeline/on_the_host",
                    "--gtest_repeat=5", timeout=600)
    assert done.returncode == 0, done.stdout
    assert_in_order(done.stderr, r"glCreateSemaphoresNV\(n=1\)", r"\w+\(.*\) \.\.\.$", "# thread 2$",
                    r"vkSignalSemaphoreKHR\(.*value=5", r"\.\.\. \w+ = ")


def test_only_errors_of_gl_are_listed_and_the_teardown_follows_a_mark(calls):
    assert "glGetError" not in calls[DRAWS] and "# failed" not in calls[DRAWS]
    cause, teardown = calls[RAISES_AN_ERROR].split("# failed\n")
    assert re.search(r"\nglBufferStorageMemEXT.*\nglBindBuffer.*\nglGetError\(\) = GL_OUT_OF_MEMORY\n$", cause)
    assert "vkFreeMemory" in teardown and "# recovered" not in teardown


def test_a_skip_is_not_left_marked_as_a_failure(traced):
    _, reports, calls = traced
    assert reports[SKIPS]["verdict"] == "skip"
    assert re.findall("# (failed|recovered)\n", calls[SKIPS]) == ["failed", "recovered"]


def test_an_offset_in_place_of_a_pointer_is_not_followed(tmp_path):
    (tmp_path / "query.script").write_text(
        "interop-script 1 api=gl\nbuffer a 1024\nto_gl a\ngl.write_query a data=1 offset=16\n")
    done = on_stack("llvmpipe", BINARY, "--trace", "--replay", tmp_path / "query.script")
    assert_in_order(done.stderr, r"glGetQueryObjectuiv\(.*, params=0x10\) = void$")


def test_the_control_is_left_out(traced):
    _, reports, calls = traced
    assert "\nControl: " in reports[READS_WRONG_DATA]["message"]
    assert calls[READS_WRONG_DATA].count("# Vulkan reads") == 1


def test_after_a_crash_the_last_line_is_the_unfinished_call(tmp_path):
    done, reports, calls = work(tmp_path, [DRAWS, CRASHES], "--trace", untraced=[DRAWS])
    assert done.returncode == -signal.SIGSEGV and list(reports) == [DRAWS]
    assert "vkCreateImage" not in calls[DRAWS] + done.stdout + done.stderr
    assert_in_order(calls[CRASHES], "glBufferStorageMemEXT", "glDeleteMemoryObjectsEXT")
    assert re.fullmatch(r"gl\w+\([^()]*\)", calls[CRASHES].rpartition("\n")[2])


def test_without_the_option_nothing_is_written_and_the_reports_are_the_same(traced, tmp_path):
    done, reports, calls = work(tmp_path, CASES)
    assert set(calls.values()) == {""} and "vkCreateImage" not in done.stdout + done.stderr
    assert [reports[name]["verdict"] for name in CASES] == ["pass", "skip", "fail", "fail", "pass", "pass"]
    assert reports == traced[1]


@pytest.mark.parametrize("selection", [[f"--gtest_filter={DRAWS}"], ["-auto", "-subtest", DRAWS]])
def test_other_runners_get_the_calls_on_standard_error(selection):
    done = on_stack("llvmpipe", BINARY, "--trace", *selection)
    assert done.returncode == 0 and "vkCreateImage" not in done.stdout
    assert_in_order(done.stderr, f"# {DRAWS}$", "vkCreateImage", "# handover to GL$", "glDrawArrays")


def test_a_build_without_the_registries_names_the_packages(tmp_path):
    """Links only what differs in such a build, since the whole takes minutes."""
    (tmp_path / "main.cpp").write_text('#include "trace/hooks.h"\nint main() { interop::trace::install(); }\n')
    built = run("c++", "-std=c++20", "-Iframework", tmp_path / "main.cpp", ROOT / "framework/trace/no_commands.cpp",
                BINARY.parent / "libinterop-trace.a", "-lfmt", "-o", tmp_path / "main")
    assert built.returncode == 0, built.stderr
    assert re.search("CannotRun.*python3-glad and libvulkan-dev", run(tmp_path / "main").stderr, re.DOTALL)
