"""Runs a command, and writes its seconds, peak megabytes and exit status to standard error.

This is a process of its own because Linux counts a parent's peak memory towards its child's.
"""

import os
import subprocess
import sys
import threading
import time

limit, *command = sys.argv[1:]
start = time.perf_counter()
process = subprocess.Popen(command, stderr=subprocess.DEVNULL)
timer = threading.Timer(float(limit), process.kill)
timer.start()
_, status, usage = os.wait4(process.pid, 0)
seconds = time.perf_counter() - start
timer.cancel()
print(seconds, usage.ru_maxrss / 1024, status, file=sys.stderr)
