"""What the Python peers share: their clock, and the exchange with python.ts."""

import json
import os
import sys
import time

clock = time.process_time if os.environ.get("ECOSWEEP_BENCH_CPU_TIME") else time.perf_counter


def serve(answer):
    for line in sys.stdin:
        began = clock()
        try:
            reply = answer(json.loads(line))
        except RuntimeError as error:
            reply = {"failure": str(error), "seconds": clock() - began}
        print(json.dumps(reply), flush=True)
