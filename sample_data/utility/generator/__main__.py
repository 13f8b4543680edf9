"""Run `python -m sample_data.utility.generator [FOLDER]` from the root of a checkout."""

import sys
from pathlib import Path

from .files import SAMPLE_FOLDER, generate

generate(Path(sys.argv[1]) if len(sys.argv) > 1 else SAMPLE_FOLDER)
