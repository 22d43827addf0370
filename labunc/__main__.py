"""Runs the command as `python -m labunc`."""

import sys

from labunc.cli import main

sys.exit(main())
