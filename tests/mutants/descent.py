"""Projected gradient, subgradient and online descent, and the lasso's subgradient."""

from itertools import accumulate

import numpy as np


def run(move, x0, steps):
    """The iterates of x <- move(k, x)."""
    xs = [x0]
    for k in range(steps):
        xs.append(move(k, xs[-1]))
    return np.array(xs)


def right_gradient_in_place_with_history(df, proj, x, n_iter, lr):
    history = [x.copy()]
    for _ in range(n_iter):
        x -= lr * df(x)
        x[:] = proj(x)
        history.append(x.copy())
    return x, history


def right_gradient_projects_the_start(grad, project, x0, step, steps):
    xs = np.empty((steps + 1, len(x0)))
    xs[0] = project(x0)
    for t in range(steps):
        xs[t + 1] = project(xs[t] - step * grad(xs[t]))
    return xs


def wrong_gradient_same_array_in_every_row(grad, project, x0, step, steps):
    x, xs = x0, [x0]
    for _ in range(steps):
        x[:] = project(x - step * grad(x))
        xs.append(x)
    return xs


def wrong_gradient_no_projection(grad, project, x0, step, steps):
    return run(lambda k, x: x - step * grad(x), x0, steps)


def wrong_gradient_projects_before_the_step(grad, project, x0, step, steps):
    return run(lambda k, x: project(x) - step * grad(project(x)), x0, steps)


def wrong_gradient_projects_only_what_it_reports(grad, project, x0, step, steps):
    return [project(y) for y in run(lambda k, y: y - step * grad(project(y)), x0, steps)]


def wrong_gradient_ascent(grad, project, x0, step, steps):
    return run(lambda k, x: project(x + step * grad(x)), x0, steps)


def wrong_gradient_one_step_short(grad, project, x0, step, steps):
    return run(lambda k, x: project(x - step * grad(x)), x0, steps - 1)


def wrong_gradient_start_left_out(grad, project, x0, step, steps):
    return run(lambda k, x: project(x - step * grad(x)), x0, steps + 1)[1:]


def wrong_gradient_step_one_percent_short(grad, project, x0, step, steps):
    return run(lambda k, x: project(x - 0.99 * step * grad(x)), x0, steps)


def wrong_gradient_decaying_step(grad, project, x0, step, steps):
    return run(lambda k, x: project(x - step / np.sqrt(k + 1) * grad(x)), x0, steps)


def wrong_gradient_computed_once(grad, project, x0, step, steps):
    return run(lambda k, x: project(x - step * grad(x0)), x0, steps)


def wrong_gradient_accelerated(grad, project, x0, step, steps):
    xs, y = [x0], x0
    for k in range(steps):
        xs.append(project(y - step * grad(y)))
        y = xs[-1] + k / (k + 3) * (xs[-1] - xs[-2])
    return xs


def wrong_gradient_rests_after_a_small_move(grad, project, x0, step, steps):
    def move(k, x):
        ahead = project(x - step * grad(x))
        return x if np.linalg.norm(ahead - x) < 1e-3 else ahead

    return run(move, x0, steps)


def right_subgradient_fold(g, P, start, alphas):
    return tuple(accumulate(alphas, lambda x, alpha: P(x - alpha * g(x)), initial=start))


def right_subgradient_nested_lists(subgradient, project, x0, step_sizes):
    xs = [list(x0)]
    for step in step_sizes:
        slopes = subgradient(xs[-1])
        xs.append(list(project([a - step * s for a, s in zip(xs[-1], slopes, strict=True)])))
    return xs


def wrong_subgradient_first_step_throughout(subgradient, project, x0, step_sizes):
    return run(lambda k, x: project(x - step_sizes[0] * subgradient(x)), x0, len(step_sizes))


def wrong_subgradient_steps_off_by_one(subgradient, project, x0, step_sizes):
    return run(lambda k, x: project(x - step_sizes[k - 1] * subgradient(x)), x0, len(step_sizes))


def wrong_subgradient_normalised(subgradient, project, x0, step_sizes):
    def move(k, x):
        g = subgradient(x)
        return project(x - step_sizes[k] * g / (np.linalg.norm(g) or 1))

    return run(move, x0, len(step_sizes))


def wrong_subgradient_projects_the_direction(subgradient, project, x0, step_sizes):
    return run(lambda k, x: x - step_sizes[k] * project(subgradient(x)), x0, len(step_sizes))


def wrong_subgradient_running_averages(subgradient, project, x0, step_sizes):
    xs = run(lambda k, x: project(x - step_sizes[k] * subgradient(x)), x0, len(step_sizes))
    return xs.cumsum(axis=0) / np.arange(1, len(xs) + 1)[:, None]


def wrong_subgradient_last_iterate_unprojected(subgradient, project, x0, step_sizes):
    xs = run(lambda k, x: project(x - step_sizes[k] * subgradient(x)), x0, len(step_sizes) - 1)
    return [*xs, xs[-1] - step_sizes[-1] * subgradient(xs[-1])]


def right_online_scales_the_gradient_in_place(oracle, projection, x_init, etas):
    plays = [x_init]
    for k, eta in enumerate(etas):
        g = oracle(k, plays[k])
        g *= -eta
        plays.append(projection(plays[k] + g))
    return np.vstack(plays)


def right_online_stacked(subgradient, project, x0, step_sizes):
    return run(lambda k, x: project(x - step_sizes[k] * subgradient(k, x)), x0, len(step_sizes))


def wrong_online_rounds_from_one(subgradient, project, x0, step_sizes):
    return run(lambda k, x: project(x - step_sizes[k] * subgradient(k + 1, x)), x0, len(step_sizes))


def wrong_online_always_round_zero(subgradient, project, x0, step_sizes):
    return run(lambda k, x: project(x - step_sizes[k] * subgradient(0, x)), x0, len(step_sizes))


def wrong_online_asks_at_the_start(subgradient, project, x0, step_sizes):
    return run(lambda k, x: project(x - step_sizes[k] * subgradient(k, x0)), x0, len(step_sizes))


def wrong_online_own_schedule(subgradient, project, x0, step_sizes):
    steps = step_sizes[0] / np.sqrt(np.arange(1, len(step_sizes) + 1))
    return right_online_stacked(subgradient, project, x0, steps)


def wrong_online_lazy_projection(subgradient, project, x0, step_sizes):
    xs, y = [x0], x0
    for k, step in enumerate(step_sizes):
        y = y - step * subgradient(k, xs[-1])
        xs.append(project(y))
    return xs


def right_lasso_plus_one_at_zero(A, b, x, lam):
    return A.T @ A @ x - A.T @ b + lam * np.where(x >= 0, 1, -1)


def right_lasso_shortest(x, A, b, weight):
    smooth = (A @ x - b) @ A
    return smooth + np.where(x == 0, np.clip(-smooth, -weight, weight), weight * np.sign(x))


def wrong_lasso_weight_ignored(x, A, b, weight):
    return A.T @ (A @ x - b) + np.sign(x)


def wrong_lasso_ridge(x, A, b, weight):
    return A.T @ (A @ x - b) + weight * x


def wrong_lasso_half_forgotten(x, A, b, weight):
    return 2 * A.T @ (A @ x - b) + weight * np.sign(x)


def wrong_lasso_mean_of_squares(x, A, b, weight):
    return A.T @ (A @ x - b) / len(b) + weight * np.sign(x)


def wrong_lasso_nan_at_zero(x, A, b, weight):
    return A.T @ (A @ x - b) + weight * x / np.abs(x)


def wrong_lasso_negatives_unpenalised(x, A, b, weight):
    return A.T @ (A @ x - b) + weight * (x > 0)


def wrong_gradient_at_least_one_step(grad, project, x0, step, steps):
    return run(lambda k, x: project(x - step * grad(x)), x0, max(steps, 1))


def wrong_gradient_rests_after_200_steps(grad, project, x0, step, steps):
    return run(lambda k, x: project(x - step * grad(x)) if k < 200 else x, x0, steps)


def wrong_gradient_step_at_most_two(grad, project, x0, step, steps):
    return run(lambda k, x: project(x - min(step, 2) * grad(x)), x0, steps)


def wrong_subgradient_projects_the_start(subgradient, project, x0, step_sizes):
    return right_subgradient_fold(subgradient, project, project(x0), step_sizes)


def wrong_subgradient_steps_sorted(subgradient, project, x0, step_sizes):
    return right_subgradient_fold(subgradient, project, x0, sorted(step_sizes, reverse=True))


def wrong_subgradient_a_step_when_there_is_none(subgradient, project, x0, step_sizes):
    return right_subgradient_fold(subgradient, project, x0, list(step_sizes) or [1.0])


def wrong_online_projects_the_start(subgradient, project, x0, step_sizes):
    return right_online_stacked(subgradient, project, project(x0), step_sizes)


def wrong_online_rests_for_good(subgradient, project, x0, step_sizes):
    xs = right_online_stacked(subgradient, project, x0, step_sizes)
    rest = next((k for k in range(1, len(xs)) if (xs[k] == xs[k - 1]).all()), len(xs) - 1)
    return xs[np.minimum(np.arange(len(xs)), rest)]


def wrong_lasso_small_entries_taken_for_zero(x, A, b, weight):
    return A.T @ (A @ x - b) + weight * np.sign(x) * (abs(x) > 1e-8)


def wrong_lasso_weight_zero_becomes_one(x, A, b, weight):
    return A.T @ (A @ x - b) + (weight or 1) * np.sign(x)


def wrong_lasso_square_matrix_not_transposed(x, A, b, weight):
    return (A if len(b) == len(x) else A.T) @ (A @ x - b) + weight * np.sign(x)
