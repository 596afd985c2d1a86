"""Adding a program to a finished wheel."""

import base64
import hashlib
import re
import zipfile
from pathlib import Path

_TAG = re.compile(r"manylinux_2_(\d+)")


def add_program(wheel: Path, program: Path) -> Path:
    """Returns the new wheel, which takes the place of the old.

    The tag was worked out for the module alone. It is raised if the program needs a later glibc.
    """
    content = program.read_bytes()
    needed = max(map(int, re.findall(rb"GLIBC_2\.(\d+)", content)), default=0)

    def raised(text: str) -> str:
        return _TAG.sub(lambda tag: f"manylinux_2_{max(int(tag[1]), needed)}", text)

    longer = wheel.with_suffix(".longer")
    with zipfile.ZipFile(wheel) as old, zipfile.ZipFile(longer, "w", zipfile.ZIP_DEFLATED) as new:
        files = [(entry, old.read(entry)) for entry in old.infolist() if not entry.is_dir()]
        record = next(entry for entry, _ in files if entry.filename.endswith(".dist-info/RECORD"))
        scripts = record.filename.replace(".dist-info/RECORD", ".data/scripts")
        script = zipfile.ZipInfo(f"{scripts}/{program.name}", record.date_time)
        script.external_attr, script.compress_type = 0o100755 << 16, zipfile.ZIP_DEFLATED
        lines = []
        for entry, data in [(script, content), *(file for file in files if file[0] is not record)]:
            if entry.filename.endswith(".dist-info/WHEEL"):
                data = raised(data.decode()).encode()
            new.writestr(entry, data)
            digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
            lines.append(f"{entry.filename},sha256={digest},{len(data)}\n")
        new.writestr(record, "".join([*lines, f"{record.filename},,\n"]))
    wheel.unlink()
    return longer.replace(wheel.with_name(raised(wheel.name)))
