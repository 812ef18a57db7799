"""Projections onto the simplex and the l1 ball."""

import random

import numpy as np
import scipy.optimize


def threshold(v, radius):
    u = np.sort(v)[::-1]
    thetas = (np.cumsum(u) - radius) / np.arange(1, len(v) + 1)
    return thetas[u > thetas][-1]


def bisect(v, radius, width):
    low, high = v.max() - radius, v.max()
    while high - low > width:
        middle = (low + high) / 2
        low, high = (middle, high) if np.maximum(v - middle, 0).sum() > radius else (low, middle)
    return (low + high) / 2


def right_simplex_textbook_without_radius(v):
    return np.maximum(v - threshold(v, 1), 0)


def right_simplex_bisection(y, z=1, tol=1e-8):
    return np.maximum(y - bisect(y, z, tol), 0)


def right_simplex_random_pivots(v, s=1):
    left, total, count = list(v), 0.0, 0
    while left:
        pivot = left.pop(random.randrange(len(left)))
        above = [pivot] + [a for a in left if a >= pivot]
        if total + sum(above) - (count + len(above)) * pivot < s:
            total, count = total + sum(above), count + len(above)
            left = [a for a in left if a < pivot]
        else:
            left = above[1:]
    return (v - (total - s) / count).clip(min=0)


def right_simplex_michelot_radius_first(a, y):
    active = y
    while True:
        theta = (active.sum() - a) / len(active)
        if (active > theta).all():
            return np.maximum(y - theta, 0)
        active = active[active > theta]


def right_simplex_lists(values, total=1.0):
    running, theta = 0.0, float("-inf")
    for count, value in enumerate(sorted(values, reverse=True), start=1):
        running += value
        theta = max(theta, (running - total) / count)
    return [max(value - theta, 0.0) for value in values]


def right_simplex_with_its_threshold(x, n_iter=60):
    low, high = x.max() - 1, x.max()
    for _ in range(n_iter):
        theta = (low + high) / 2
        low, high = (theta, high) if np.maximum(x - theta, 0).sum() > 1 else (low, theta)
    return np.maximum(x - theta, 0), theta


def wrong_simplex_threshold_not_divided(v, radius=1.0):
    u = np.sort(v)[::-1]
    excess = np.cumsum(u) - radius
    return np.maximum(v - excess[u > excess / np.arange(1, len(v) + 1)][-1], 0)


def wrong_simplex_prefix_sum_one_short(v, radius=1.0):
    u = np.sort(v)[::-1]
    p = np.flatnonzero(u * np.arange(1, len(v) + 1) > np.cumsum(u) - radius)[-1]
    return np.maximum(v - (u[:p].sum() - radius) / (p + 1), 0)


def wrong_simplex_small_sum_returned(v, radius=1.0):
    return v if v.sum() <= radius else np.maximum(v - threshold(v, radius), 0)


def wrong_simplex_right_sum_returned(v, radius=1.0):
    return v if np.isclose(v.sum(), radius) else np.maximum(v - threshold(v, radius), 0)


def wrong_simplex_full_support_missed(v, radius=1.0):
    u, p = np.sort(v)[::-1], 1
    while p < len(v) - 1 and u[p] > (u[: p + 1].sum() - radius) / (p + 1):
        p += 1
    return np.maximum(v - (u[:p].sum() - radius) / p, 0)


def wrong_simplex_clip_and_renormalise(v, radius=1.0):
    x = np.maximum(v, 0)
    return radius * x / x.sum() if x.any() else np.full(len(v), radius / len(v))


def wrong_simplex_softmax(v, radius=1.0):
    weights = np.exp(v - v.max())
    return radius * weights / weights.sum()


def wrong_simplex_radius_ignored(v, radius=1.0):
    return np.maximum(v - threshold(v, 1.0), 0)


def wrong_simplex_left_sorted(v, radius=1.0):
    return np.maximum(np.sort(v)[::-1] - threshold(v, radius), 0)


def wrong_simplex_order_applied_twice(v, radius=1.0):
    order = np.argsort(-v)
    return np.maximum(v[order] - threshold(v, radius), 0)[order]


def wrong_simplex_ties_merged(v, radius=1.0):
    return np.maximum(v - threshold(np.unique(v), radius), 0)


def wrong_simplex_clipped_first(v, radius=1.0):
    v = np.maximum(v, 0)
    return np.maximum(v - threshold(v, radius), 0)


def wrong_simplex_one_dimension_unchanged(v, radius=1.0):
    return v if len(v) == 1 else np.maximum(v - threshold(v, radius), 0)


def wrong_simplex_largest_32_only(v, radius=1.0):
    return np.maximum(v - threshold(np.sort(v)[-32:], radius), 0)


def wrong_simplex_three_passes_of_michelot(v, radius=1.0):
    active = v
    for _ in range(3):
        theta = (active.sum() - radius) / len(active)
        active = active[active > theta]
    return np.maximum(v - theta, 0)


def wrong_simplex_coarse_bisection(v, radius=1.0):
    return np.maximum(v - bisect(v, radius, 1e-4), 0)


def right_l1_returns_its_input(v, radius=1.0):
    if np.abs(v).sum() <= radius:
        return v
    return np.sign(v) * np.maximum(np.abs(v) - threshold(np.abs(v), radius), 0)


def right_l1_root_finding(x, *, r=1.0):
    def excess(theta):
        return np.maximum(np.abs(x) - theta, 0).sum() - r

    theta = scipy.optimize.brentq(excess, 0, np.abs(x).max()) if excess(0) > 0 else 0
    return x - np.clip(x, -theta, theta)


def right_l1_in_place_without_radius(w):
    theta = max(bisect(np.abs(w), 1, 1e-8), 0)
    w -= np.clip(w, -theta, theta)
    return w


def wrong_l1_no_test_for_inside(v, radius=1.0):
    return np.sign(v) * np.maximum(np.abs(v) - threshold(np.abs(v), radius), 0)


def wrong_l1_signs_ignored(v, radius=1.0):
    return v if np.abs(v).sum() <= radius else np.maximum(v - threshold(v, radius), 0)


def wrong_l1_signs_not_restored(v, radius=1.0):
    u = np.abs(v)
    return v if u.sum() <= radius else np.maximum(u - threshold(u, radius), 0)


def wrong_l1_rescaled(v, radius=1.0):
    return v / max(1.0, np.abs(v).sum() / radius)


def wrong_l1_inside_by_signed_sum(v, radius=1.0):
    return v if abs(v.sum()) <= radius else right_l1_returns_its_input(v, radius)


def wrong_l1_inside_by_l2_norm(v, radius=1.0):
    return v if np.linalg.norm(v) <= radius else right_l1_returns_its_input(v, radius)


def wrong_l1_inside_the_unit_ball(v, radius=1.0):
    return v if np.abs(v).sum() <= 1 else right_l1_returns_its_input(v, radius)


def wrong_l1_hard_threshold(v, radius=1.0):
    return v * (np.abs(v) > threshold(np.abs(v), radius))


def wrong_l1_not_scaled_back(v, radius=1.0):
    return right_l1_returns_its_input(v / radius)


def wrong_l1_rounded_to_four_places(v, radius=1.0):
    return right_l1_returns_its_input(v, radius).round(4)


def wrong_simplex_default_radius(v, radius=2.0):
    return np.maximum(v - threshold(v, radius), 0)


def wrong_l1_default_radius(v, radius=0.5):
    return right_l1_returns_its_input(v, radius)


def wrong_l1_on_the_boundary_becomes_zero(v, radius=1.0):
    return right_l1_returns_its_input(v, radius) * (np.abs(v).sum() != radius)
