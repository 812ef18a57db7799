import numpy as np


def proj_l1(x, z):
    """x has shape (n, 1)."""
    magnitudes = np.abs(x[:, 0])
    if magnitudes.sum() <= z:
        return x
    totals = np.cumsum(np.sort(magnitudes)[::-1])
    theta = np.max((totals - z) / np.arange(1, x.shape[0] + 1))
    return np.sign(x) * np.maximum(np.abs(x) - theta, 0)
