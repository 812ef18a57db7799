import numpy as np


def project_onto_simplex(s):
    kept = np.sort(s)
    while kept[0] <= (kept.sum() - 1) / len(kept):
        kept = kept[1:]
    return np.maximum(s - (kept.sum() - 1) / len(kept), 0)
