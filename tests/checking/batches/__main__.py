"""Prints each verdict that is wrong or open, and the counts, for the batches that are named."""

import sys
from collections import Counter

from tests.checking.batches import NAMES, WRONG, claims, outcome

failed = False
for batch in sys.argv[1:] or NAMES:
    counts, wrong = {truth: Counter() for truth in WRONG}, 0
    for truth, name, entry in claims(batch):
        status, text = outcome(entry)
        counts[truth][status] += 1
        wrong += status in WRONG[truth]
        if status not in ("proved", "refuted") or status in WRONG[truth]:
            print("WRONG " * (status in WRONG[truth]) + f"{truth} {name}: {text}", flush=True)
    for truth, seen in counts.items():
        figures = ", ".join(f"{count} {status}" for status, count in seen.most_common())
        print(f"{batch}: {seen.total()} {truth.lower()} claims: {figures}")
    print(f"{batch}: {wrong} wrong")
    failed |= wrong > 0
sys.exit(failed)
