def find_threshold(y, z):
    """The largest of the candidate thresholds is the right one."""
    total, best = 0.0, -float("inf")
    for count, value in enumerate(sorted(y, reverse=True), start=1):
        total += value
        best = max(best, (total - z) / count)
    return best
