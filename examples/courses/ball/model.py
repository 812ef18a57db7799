import numpy as np

R = 50


def projection(x):
    length = np.linalg.norm(x)
    return x if length <= R else R / length * x
