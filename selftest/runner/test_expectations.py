from runner.expectations import applicable


def test_a_file_condition_holds_while_the_path_exists(tmp_path):
    device = tmp_path / "a device"
    (tmp_path / "a-kernel.csv").write_text(f"# when gl name: soft*\n# when file: {device} \n\ng.a/x,Pass\n")
    (tmp_path / "b-any.csv").write_text("# when gl name: soft*\n\ng.a/x,Fail\n")

    def applied(name):
        return [file.path.name for file in applicable(tmp_path, {"gl": {"name": name}})]

    assert applied("softpipe") == ["b-any.csv"]
    device.touch()
    assert applied("softpipe") == ["b-any.csv", "a-kernel.csv"]
    assert applied("hardware") == []
