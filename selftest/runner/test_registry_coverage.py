"""What tools/registry-coverage lists, counts and complains of."""
import runpy
from types import SimpleNamespace

import pytest
from support import ROOT

REGISTRY = """<registry>
<enums><enum name="GL_BLEND" group="EnableCap,GetPName"/><enum name="GL_NEAREST" group="TextureMagFilter"/></enums>
<feature api="gl"><require><command name="glBegin"/><command name="glClear"/><type name="glType"/>
<enum name="GL_BLEND"/><enum name="GL_NEAREST"/><enum name="GL_PACK_ALIGNMENT"/></require></feature>
<feature api="gl"><remove profile="core"><command name="glBegin"/></remove>
<require profile="compatibility"><command name="glEnd"/></require></feature>
<feature api="gles1"><require><command name="glFogx"/></require></feature>
<feature api="gles2"><require><command name="glBlendBarrier"/></require></feature>
</registry>"""


@pytest.fixture(scope="module")
def tool():
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(ROOT / "tools")
        return SimpleNamespace(**runpy.run_path(str(ROOT / "tools/registry-coverage")))


def reasons(tool, folder, text):
    (folder / "reasons.txt").write_text(text)
    return tool.load_reasons(folder / "reasons.txt")


def test_the_list_has_the_commands_and_states_of_both_core_profiles(tool, tmp_path):
    (tmp_path / "gl.xml").write_text(REGISTRY)
    assert tool.registry_names(tmp_path / "gl.xml") == ["GL_BLEND", "GL_PACK_ALIGNMENT", "glBlendBarrier", "glClear"]


def test_only_a_passing_case_with_imported_storage_counts(tool):
    listener = tool.Listener()
    for status, last in ((tool.Status.PASS, "glEnable(GL_BLEND)"), (tool.Status.FAIL, "glClear(0)")):
        listener.finished(SimpleNamespace(status=status), {}, ["glFlush()", "glBufferStorageMemEXT()", last])
    assert listener.names == {"glBufferStorageMemEXT", "glEnable", "GL_BLEND"}


def test_an_unexplained_name_and_an_idle_reason_are_complaints(tool, tmp_path):
    given = reasons(tool, tmp_path, "apart glHint: A hint.\nuntested glClear: Out of date.\n")
    text, complaints = tool.compare(["glClear", "glFlush", "glHint"], {"glClear"}, given)
    assert text.startswith("Of 3 commands and states, 2 bear on storage. **1** of those")
    assert complaints == ["glFlush is neither used on shared storage nor explained",
                          "registry-reasons.txt:2: glClear explains nothing"]


def test_a_bad_line_is_named(tool, tmp_path):
    with pytest.raises(tool.CannotRun, match="reasons.txt:2: a line is"):
        reasons(tool, tmp_path, "# a comment\nglClear: no kind\n")
