# Wrong: a point inside is pushed out to the sphere.
import numpy as np

R = 50


def projection(x):
    length = np.linalg.norm(x)
    return x if length == 0 else R / length * x
