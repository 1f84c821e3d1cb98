import itertools

from support import statuses, stored

from runner.choosing.catalog import Catalog, Group
from runner.choosing.quick import quick_tier

FORMATS = [f"{channels}_{numbers}" for channels in ("R8", "R8G8", "R8G8B8A8", "R16", "R16G16", "R32")
           for numbers in ("UNORM", "UINT", "SINT", "SFLOAT")]
WAYS = ("draw", "upload", "blit", "clear", "store")


def chosen(*axes):
    cases = ["/".join(parts) for parts in itertools.product(*axes)]
    catalog = Catalog(dict.fromkeys(FORMATS, ""), [Group("g", "", [], cases)])
    return [tuple(name[2:].split("/")) for name in quick_tier(catalog)]


def test_every_format_in_each_direction_and_every_pair_of_the_rest():
    axes = FORMATS[:12], ("optimal", "linear"), ("gl", "gles"), WAYS, ("to_gl", "to_vulkan")
    cases = chosen(*axes)
    for one, other in [(0, 4), *itertools.combinations(range(1, 5), 2)]:
        assert {(case[one], case[other]) for case in cases} == set(itertools.product(axes[one], axes[other]))
    assert len(cases) <= 480 / 8
    # What skips on a driver shows nothing.
    assert {case[3] for case in cases if case[0] != "R8G8B8A8_UNORM"} == {"upload"}


def test_a_group_without_a_plain_transfer_takes_a_format_of_each_family():
    assert {case[0] for case in chosen(FORMATS, WAYS)} == set(FORMATS)
    formats = {case[0] for case in chosen(FORMATS, [way.replace("upload", "resolve") for way in WAYS])}
    assert len(formats) < len(FORMATS) / 2
    assert all(any(word in name for name in formats) for word in ("_SINT", "_SFLOAT", "R32", "R16", "R8G8_"))


def test_a_group_with_few_operations_takes_each_with_each_format():
    assert len(chosen(FORMATS, ("gl",), ("copy", "kernel"))) == 2 * len(FORMATS)


def test_each_kind_of_compression_gets_every_operation():
    cases = chosen(("BC1_UNORM_BLOCK", "BC2_UNORM_BLOCK", "ASTC_4x4_UNORM_BLOCK"), WAYS)
    assert {way for name, way in cases if "ASTC" in name} == set(WAYS) and len(cases) == 11


def test_a_long_table_of_operations_is_not_paired():
    operations = [f"way{number}" for number in range(100)]
    cases = chosen(("gl", "gles"), operations, ("2d", "3d", "cube"), ("source", "destination"))
    assert {case[1] for case in cases} == set(operations) and len(cases) < 120
    assert {case[1] for case in cases if case[0] == "gles"} == set(operations)  # some drivers lack desktop GL


def test_what_is_costly_by_its_name_is_taken_once():
    assert sum("1920x1080" in case for case in chosen(("gl", "gles"), WAYS, ("1920x1080", "odd"))) == 1


def test_of_numbered_cases_it_takes_the_first_of_each_kind():
    cases = chosen(("gl",), ("images", "buffers"), [f"{i:03}" for i in range(50)])
    assert cases == [("gl", "images", "000"), ("gl", "buffers", "000")]


def test_filters_and_resuming_keep_to_the_tier(fake):
    names = fake.named(*(f"g.gl/{kind}/s{i:04}/pass" for kind in "abcd" for i in range(25)))
    fake.run("--quick", "-x", "/a/")
    assert list(statuses(fake.out)) == names[25::25] and list(stored(fake.out)["caveats"]) == ["quick"]
    assert fake.run("--resume").returncode == 0 and len(statuses(fake.out)) == 3
    fake.run("-x", "/a/")
    assert fake.run("--resume", "--quick").returncode == 2


def test_each_state_is_taken_once_with_each_operation():
    rows = [(format_name, operation, states) for format_name in FORMATS[:2] for operation in ("gl_a", "gl_b")
            for states in ("x", "y", "x/y")]
    group = Group("g", "", [], ["/".join(row) for row in rows],
                  parameters=[{"operation": operation, "state": states[0]} for _, operation, states in rows])
    assert quick_tier(Catalog(dict.fromkeys(FORMATS, ""), [group])) == [
        f"g.R8_UNORM/{operation}/{state}" for operation in ("gl_a", "gl_b") for state in "xy"]
