"""Projections onto balls, boxes, the orthant, affine sets and ellipsoids."""

import math

import numpy as np
import scipy.linalg
import scipy.optimize


def origin_or(center):
    return 0.0 if center is None else center


def right_l2_unit_ball_only(x):
    return x / max(1, np.linalg.norm(x))


def right_l2_centre_first_as_a_tuple(x, c, r):
    distance = math.dist(x, c)
    share = 1 if distance <= r else r / distance
    return tuple(b + share * (a - b) for a, b in zip(x, c, strict=True))


def right_l2_guarded_division(v, radius=1.0, center=None):
    offset = v - origin_or(center)
    return origin_or(center) + offset * min(1, radius / (np.linalg.norm(offset) + 1e-12))


def wrong_l2_nan_at_the_centre(v, radius=1.0, center=None):
    offset = v - origin_or(center)
    length = np.linalg.norm(offset)
    return origin_or(center) + offset / length * min(length, radius)


def wrong_l2_pushed_to_the_sphere(v, radius=1.0, center=None):
    offset = v - origin_or(center)
    return origin_or(center) + radius * offset / (np.linalg.norm(offset) or 1)


def wrong_l2_centre_ignored(v, radius=1.0, center=None):
    return v / max(1, np.linalg.norm(v) / radius)


def wrong_l2_centre_not_added_back(v, radius=1.0, center=None):
    offset = v - origin_or(center)
    return v if np.linalg.norm(offset) <= radius else radius * offset / np.linalg.norm(offset)


def wrong_l2_radius_ignored(v, radius=1.0, center=None):
    offset = v - origin_or(center)
    return origin_or(center) + offset / max(1, np.linalg.norm(offset))


def wrong_l2_square_compared_with_radius(v, radius=1.0, center=None):
    offset = v - origin_or(center)
    if offset @ offset <= radius:
        return v
    return origin_or(center) + radius * offset / np.linalg.norm(offset)


def right_box_median(z, l, u):  # noqa: E741
    return np.median([l, z, u], axis=0)


def right_box_loop_in_place(v, lower, upper):
    for i in range(len(v)):
        v[i] = min(max(v[i], lower[i]), upper[i])
    return v


def wrong_box_upper_ignored(v, lower, upper):
    return np.maximum(v, lower)


def wrong_box_min_and_max_swapped(v, lower, upper):
    return np.maximum(np.minimum(v, lower), upper)


def wrong_box_first_bounds_for_all(v, lower, upper):
    return np.clip(v, lower[0], upper[0])


def wrong_box_zero_times_infinity(v, lower, upper):
    return lower * (v < lower) + upper * (v > upper) + v * ((lower <= v) & (v <= upper))


def wrong_box_on_a_bound_becomes_zero(v, lower, upper):
    return np.select([v < lower, v > upper, (lower < v) & (v < upper)], [lower, upper, v])


def right_orthant_average_with_magnitude(x):
    return (x + abs(x)) / 2


def right_orthant_mask_in_place(v):
    v[v < 0] = 0
    return v


def wrong_orthant_reflected(v):
    return np.abs(v)


def wrong_orthant_capped_at_one(v):
    return np.clip(v, 0, 1)


def wrong_orthant_last_coordinate_missed(v):
    return np.append(np.maximum(v[:-1], 0), v[-1])


def wrong_orthant_kept_off_zero(v):
    return np.maximum(v, 1e-4)


def right_affine_explicit_inverse(A, b, x):
    return x - A.T @ np.linalg.inv(A @ A.T) @ (A @ x - b)


def right_affine_null_space(z, A, y):
    anchor, F = np.linalg.lstsq(A, y, rcond=None)[0], scipy.linalg.null_space(A)
    return anchor + F @ (F.T @ (z - anchor))


def wrong_affine_rows_taken_as_orthonormal(v, A, b):
    return v - A.T @ (A @ v - b)


def wrong_affine_b_ignored(v, A, b):
    return v - np.linalg.pinv(A) @ (A @ v)


def wrong_affine_sign(v, A, b):
    return v + np.linalg.pinv(A) @ (A @ v - b)


def wrong_affine_one_row_at_a_time(v, A, b):
    for a, level in zip(A, b, strict=True):
        v = v - a * (a @ v - level) / (a @ a)
    return v


def wrong_affine_regularised(v, A, b):
    return v - A.T @ np.linalg.solve(A @ A.T + 1e-4 * np.eye(len(b)), A @ v - b)


def shrunk(v, Q, mu):
    return np.linalg.solve(np.eye(len(v)) + mu * Q, v)


def bisect_multiplier(v, Q, high, rounds):
    low = 0.0
    for _ in range(rounds):
        x = shrunk(v, Q, mu := (low + high) / 2)
        low, high = (mu, high) if x @ Q @ x > 1 else (low, mu)
    return x


def right_ellipsoid_root_finding(v, Q):
    def excess(mu):
        x = shrunk(v, Q, mu)
        return x @ Q @ x - 1

    if excess(0) <= 0:
        return v
    high = 1.0
    while excess(high) > 0:
        high *= 10
    return shrunk(v, Q, scipy.optimize.brentq(excess, 0, high))


def right_ellipsoid_newton_on_the_multiplier(y, A, tol=1e-8):
    eigenvalues, U = np.linalg.eigh(A)
    z, mu = U.T @ y, 0.0
    while (terms := eigenvalues * (z / (1 + mu * eigenvalues)) ** 2).sum() > 1 + tol:
        mu += (terms.sum() - 1) / (2 * terms @ (eigenvalues / (1 + mu * eigenvalues)))
    return U @ (z / (1 + mu * eigenvalues))


def wrong_ellipsoid_radial(v, Q):
    return v / max(1, np.sqrt(v @ Q @ v))


def wrong_ellipsoid_diagonal_only(v, Q):
    return right_ellipsoid_root_finding(v, np.diag(np.diag(Q)))


def wrong_ellipsoid_inverse_matrix(v, Q):
    return right_ellipsoid_root_finding(v, np.linalg.inv(Q))


def wrong_ellipsoid_eigenvectors_as_rows(v, Q):
    eigenvalues, U = np.linalg.eigh(Q)
    return U.T @ right_ellipsoid_root_finding(U @ v, np.diag(eigenvalues))


def wrong_ellipsoid_multiplier_at_most_100(v, Q):
    return v if v @ Q @ v <= 1 else bisect_multiplier(v, Q, 100.0, 60)


def wrong_ellipsoid_fifteen_bisections(v, Q):
    return v if v @ Q @ v <= 1 else bisect_multiplier(v, Q, np.sqrt(v @ np.linalg.solve(Q, v)), 15)


def wrong_l2_default_radius(v, radius=2.0, center=None):
    return right_l2_guarded_division(v, radius, center)


def wrong_l2_centre_with_a_zero_ignored(v, radius=1.0, center=None):
    return right_l2_guarded_division(v, radius, center if np.all(center) else None)


def wrong_box_infinity_taken_as_a_billion(v, lower, upper):
    return np.clip(v, np.maximum(lower, -1e9), np.minimum(upper, 1e9))


def wrong_orthant_small_negatives_kept(v):
    return np.where(v < -1e-3, 0, v)


def wrong_affine_slightly_regularised(v, A, b):
    return v - A.T @ np.linalg.solve(A @ A.T + 1e-10 * np.eye(len(b)), A @ v - b)


def wrong_ellipsoid_just_outside_kept(v, Q):
    return v if v @ Q @ v < 1.01 else right_ellipsoid_root_finding(v, Q)
