import json
import sys
from importlib import import_module

from labunc.cli.installation import start_django

start_django()
task = getattr(import_module("benchmarks.inside.tasks"), sys.argv[1])
print(json.dumps(task(*json.loads(sys.argv[2]))))
