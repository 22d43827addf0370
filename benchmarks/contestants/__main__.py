"""Prepares the work that the first line of input names, then does it once for each further line."""

import json
import sys
import time
from importlib import import_module

from benchmarks.memory import megabytes

replies, sys.stdout = sys.stdout, sys.stderr  # whatever a library prints must not be taken for a reply

name, arguments = json.loads(sys.stdin.readline())
module, function = name.split(".")
work = getattr(import_module(f"benchmarks.contestants.{module}"), function)(**arguments)
idle = megabytes("VmRSS")
print("null", file=replies, flush=True)

for _ in sys.stdin:
    start = time.perf_counter()
    answer = work()
    seconds = time.perf_counter() - start
    print(json.dumps([seconds, megabytes("VmHWM") - idle, answer]), file=replies, flush=True)
