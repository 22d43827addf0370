import sys

from labunc.cli import main

sys.exit(main())
