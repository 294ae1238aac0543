import resource
import sys
import time

_missed = []


def timed(work, *arguments):
    start = time.perf_counter()
    result = work(*arguments)
    return result, time.perf_counter() - start


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def report(what, value, unit="", *, most=None, least=None):
    bounds = {"at least": least, "at most": most}
    target = ", ".join(f"{side} {bound:.4g}" for side, bound in bounds.items() if bound is not None)
    missed = (most is not None and value > most) or (least is not None and value < least)
    _missed.append(missed)
    print(f"{what:72} {value:9.4g} {unit:6} {target:16} {'MISSED' if missed else ''}", flush=True)


def finish():
    sys.exit(any(_missed))
