"""Where the scripts find milkrun: $MILKRUN, or the release build."""

import os

MILKRUN = os.environ.get("MILKRUN", "target/release/milkrun")
