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
    target = f"at most {most:g}" if most is not None else f"at least {least:g}" if least is not None else ""
    missed = (most is not None and value > most) or (least is not None and value < least)
    _missed.append(missed)
    print(f"{what:72} {value:9.4g} {unit:6} {target:16} {'MISSED' if missed else ''}", flush=True)


def finish():
    sys.exit(any(_missed))
