from runner.judging.baseline import load_baseline
from runner.choosing.catalog import Catalog, Group
from runner.choosing.explore import Exploration
from runner.running.shrink import Shrinker

HEADER = "interop-script 1 api=gl seed=1"


def shrunk(lines, fails, seconds=1000):
    script, finished = Shrinker(lambda text: text, fails, seconds).shrink("\n".join([HEADER, *lines]))
    return script.splitlines()[1:], finished


def test_only_the_steps_and_arguments_that_matter_stay():
    lines = [f"gl.step{number} a x=1 y=2" for number in range(60)]
    assert shrunk(lines, lambda text: "step7 a" in text and "step41 a x=1" in text) == (
        ["gl.step7 a", "gl.step41 a x=1"], True)


def test_steps_that_go_only_together_go():
    def fails(text):
        return "gl.bad" in text and text.count("to_gl") == text.count("to_vulkan")

    assert shrunk(["to_gl a", "gl.bad a", "to_vulkan a"], fails) == (["gl.bad a"], True)


def test_a_loop_keeps_just_enough_rounds():
    def fails(text):
        return "gl.bad" in text and any(f"repeat {rounds}\n" in text for rounds in range(8, 71))

    assert shrunk(["repeat 70", "gl.bad a"], fails) == (["repeat 8", "gl.bad a"], True)


def test_a_short_loop_is_written_out_if_that_saves_steps():
    def fails(text):
        return "gl.read" in text.partition("gl.bad")[2] or all(
            each in text for each in ("repeat 2", "bad", "read", "end"))

    assert shrunk(["repeat 2", "gl.read a", "gl.bad a data=4 fresh", "end"], fails) == (
        ["gl.bad a data=4", "gl.read a"], True)


def test_without_time_the_script_stays_whole():
    assert shrunk(["gl.one a", "gl.two a"], lambda text: True, seconds=-1) == (["gl.one a", "gl.two a"], False)


def test_exploring_leaves_out_what_is_known_to_fail(tmp_path):
    pairs = [("gl_store", "2d"), ("share", "buffer"), ("vk_fill", "buffer"), ("vk_update", "buffer"),
             ("gl_store", "3d")]
    suite = Catalog({}, [Group("history", "", [], ["gl/images/000", "gl/images/001", "gles/depth/000"]),
                         Group("operation", "", [], list(map("/".join, pairs)),
                               [dict(zip(("operation", "shape"), pair)) for pair in pairs])])
    exploration = Exploration(1, 7, None)
    assert exploration.catalog(suite).names()[:3] == ["explore.gl/images/7/0", "explore.gles/depth/7/1",
                                                      "explore.gl/images/7/2"]
    file = tmp_path / "known.csv"
    file.write_text("# a-fault: its cause.\n# explore without: gl_clear*/x, gl_flush/2d\nhistory.gl/images/000,Fail\n")
    assert exploration.left_out(suite, lambda name: "vk_fill" not in name, [file]) == [
        "gl_clear*/x", "gl_flush/2d", "gl_store/2d", "share/buffer"]
    assert load_baseline(file)[0].cause == "a-fault: its cause."
