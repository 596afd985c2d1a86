"""Adding the command to a wheel."""

import runpy
import zipfile

import pytest


@pytest.mark.parametrize(("needed", "tagged"), [(17, 34), (35, 35)])
def test_the_tag_is_true_of_the_command_too(needed, tagged, root, tmp_path):
    wheel, program = tmp_path / "x-1-cp311-abi3-manylinux_2_34_x86_64.whl", tmp_path / "lcs"
    program.write_bytes(b"\0GLIBC_2.2.5\0GLIBC_2.%d\0" % needed)
    with zipfile.ZipFile(wheel, "w") as archive:
        archive.writestr("x-1.dist-info/WHEEL", "Tag: cp311-abi3-manylinux_2_34_x86_64\n")
        archive.writestr("x-1.dist-info/RECORD", "")
    wheel = runpy.run_path(root / "python/backend/lcs_wheel.py")["add_program"](wheel, program)
    tag = f"cp311-abi3-manylinux_2_{tagged}_x86_64"
    assert [file.name for file in tmp_path.glob("*.whl")] == [f"x-1-{tag}.whl"]
    with zipfile.ZipFile(wheel) as archive:
        assert archive.read("x-1.dist-info/WHEEL").decode() == f"Tag: {tag}\n"
        assert archive.read("x-1.data/scripts/lcs") == program.read_bytes()
        assert b"x-1.data/scripts/lcs,sha256=" in archive.read("x-1.dist-info/RECORD")
