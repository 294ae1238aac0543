"""A lab on paper, to try the product on. It imports nothing of PoolPlanner, so it shares none of its mistakes.

bench = Qpcr(own_cts=clinical_cts)
amounts = bench.samples(rng, 384, 0.01)       # 0 for a negative; add runs=1000 for runs × samples
values = bench.read(rng, plan.matrix, amounts)
again = bench.read(rng, retest_matrix, amounts)
"""

from tests.virtual_bench.instruments import Counter, PlateReader, Qpcr, YesNo, clinical_cts, uniform_cts
from tests.virtual_bench.scoring import firm_errors, missed_share, silently_wrong, successes

__all__ = [
    "Counter",
    "PlateReader",
    "Qpcr",
    "YesNo",
    "clinical_cts",
    "firm_errors",
    "missed_share",
    "silently_wrong",
    "successes",
    "uniform_cts",
]
