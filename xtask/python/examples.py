"""Runs the `pycon` blocks of the pages that are named."""

import doctest
import re
import sys
from pathlib import Path

runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE)
for page in sys.argv[1:]:
    blocks = re.findall(r"```pycon\n(.*?)```", Path(page).read_text(), re.DOTALL)
    runner.run(doctest.DocTestParser().get_doctest("\n".join(blocks), {}, page, page, 0))
if runner.failures or not runner.tries:
    sys.exit(f"{runner.failures} of {runner.tries} examples fail")
print(f"The release's {runner.tries} examples in Python show what happens.")
