"""The geometry of the methods. Every projection and iterate drawn comes from `reference`."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import reference
from theorems.book.drawing import BLUE, FAINT, INK, RED, TINT, Picture, panel, plane

__all__ = ["PICTURES"]

Projection = Callable[[Any], Any]

_TURN = np.linspace(0, 2 * np.pi, 181)
_CIRCLE = np.column_stack([np.cos(_TURN), np.sin(_TURN)])
_ELLIPSE = partial(reference.project_ellipsoid, Q=np.array([[0.6, 0.35], [0.35, 1.9]]))


def _region(axes: Any, project: Projection) -> None:
    """A set is drawn as the shadow that a circle around it casts on it."""
    rim = np.array([project(point) for point in 5 * _CIRCLE])
    axes.fill(*rim.T, facecolor=TINT, edgecolor=BLUE, linewidth=1)


def _point(axes: Any, at: Any, name: str, offset: tuple[float, float], colour: str = INK) -> None:
    axes.plot(*at, "o", color=colour, zorder=5)
    axes.annotate(name, at, offset, textcoords="offset points", ha="center", va="center")


def _obtuse_angle() -> Picture:
    y, z = np.array([1.35, 1.2]), np.array([-0.75, 0.2])
    nearest = _ELLIPSE(y)
    out, back = (np.arctan2(*(end - nearest)[::-1]) for end in (y, z))
    angle = (back - out) % (2 * np.pi)

    def draw(axes: Any) -> None:
        plane(axes, -1.5, 1.75, -0.85, 1.4)
        _region(axes, _ELLIPSE)
        tangent = np.array([-np.sin(out), np.cos(out)])
        axes.plot(*np.array([nearest - tangent, nearest + 1.2 * tangent]).T, color=FAINT, lw=0.8)
        axes.plot(*np.array([y, nearest, z]).T, color=INK)
        axes.plot(*np.array([y, z]).T, ":", color=INK, lw=0.8)
        arc = np.linspace(out, out + angle)
        axes.plot(*(nearest + 0.17 * np.column_stack([np.cos(arc), np.sin(arc)])).T, color=RED)
        _point(axes, y, "$y$", (9, 2))
        _point(axes, z, "$z$", (-9, 0))
        _point(axes, nearest, r"$\Pi_X(y)$", (-5, -14))
        axes.text(0.5, -0.5, "$X$", color=BLUE)

    description = "A point y outside an ellipse, its projection, and an obtuse angle there to z."
    caption = (
        "The whole set lies behind the line through Π_X(y) that is perpendicular to the residual. "
        "So the angle between y and any member z is at least 90°. "
        f"Here it is {np.degrees(angle):.0f}°."
    )
    panels = (panel(description, draw, (3.6, 2.5)),)
    claims = "fact_4_1_i", "fact_4_1_ii", "projection_normal_cone"
    return Picture("obtuse_angle", "The obtuse angle", caption, panels, claims)


def _iterates(claim: str, name: str, project: Projection, start: Any, target: Any) -> Picture:
    Q, step = np.array([[1.0, 0.2], [0.2, 0.7]]), 0.45
    bowl = reference.quadratic(Q, -Q @ target)
    path = reference.projected_gradient(bowl.gradient, project, project(np.array(start)), step, 80)
    shown = path[:5]
    landings = shown[:-1] - step * np.array([bowl.gradient(x) for x in shown[:-1]])

    def draw(axes: Any) -> None:
        seen = np.vstack([path, target, [project(point) for point in 1.2 * _CIRCLE]])
        x, y = (seen.min(axis=0) + seen.max(axis=0)) / 2
        unit = 1.2 * (np.ptp(seen, axis=0) / (8, 6)).max()
        plane(axes, x - 4 * unit, x + 4 * unit, y - 3 * unit, y + 3 * unit)
        _region(axes, project)
        level = np.sqrt((path[-1] - target) @ Q @ (path[-1] - target))
        contour = _CIRCLE @ np.linalg.inv(np.linalg.cholesky(Q))
        for scale in (0.5, 1.0, 1.5, 2.0):
            axes.plot(*(target + scale * level * contour).T, color=FAINT, lw=0.5)
        for before, landing, after in zip(shown, landings, shown[1:], strict=False):
            axes.plot(*np.array([before, landing]).T, color=INK, lw=0.8)
            axes.plot(*np.array([landing, after]).T, ":", color=RED, lw=1.1)
        axes.plot(*shown.T, "o", color=INK, ms=2.5)
        axes.plot(*target, "+", color=INK)
        inward = (path[-1] - target) / np.linalg.norm(path[-1] - target)
        _point(axes, path[0], "$x_0$", (-4, -10))
        _point(axes, path[-1], r"$x^{\!*}$", tuple(13 * inward), RED)

    description = f"Iterates of projected gradient descent approach the minimiser on {name}."
    caption = (
        "Gradient steps (solid) go downhill, and projections (dotted) return to the set. "
        "At x* a level curve of f touches it."
    )
    panels = (panel(description, draw, (3.6, 2.7)),)
    return Picture(claim, f"Descent on {name}", caption, panels, (claim,))


def _threshold() -> Picture:
    v = np.array([0.95, 0.8, 0.7, 0.55, 0.35, 0.3, 0.15, 0.05])
    kept = reference.project_simplex(v)
    theta, p, index = v[0] - kept[0], np.count_nonzero(kept), np.arange(len(v)) + 1

    def draw(axes: Any) -> None:
        axes.bar(index, v - kept, 0.7, color=TINT, edgecolor=BLUE, lw=0.7)
        axes.bar(index[:p], kept[:p], 0.7, bottom=theta, color=BLUE, label=r"$x^{\!*}_i$, kept")
        axes.axhline(theta, color=RED, ls="--")
        axes.text(len(v), theta + 0.03, r"$\Theta_p$", color=RED, ha="center")
        axes.set(xticks=index, xlabel="coordinate $i$", ylabel="$v_i$", ylim=(0, 1))
        axes.legend()

    description = f"Bars of falling height, of which the first {p} rise above a horizontal line."
    caption = (
        f"The line at Θ_p = {theta:.2g} cuts the sorted entries of v. The parts above it add up "
        f"to {kept.sum():.2g} and are the projection. Here p = {p} entries survive."
    )
    claims = "lemma_4_10", "lemma_4_11", "lemma_4_12"
    return Picture("threshold", "The threshold", caption, (panel(description, draw),), claims)


def _newton() -> Picture:
    rng = np.random.default_rng(0)
    A, feasible = np.vstack([np.ones(12), rng.normal(size=(3, 12))]), rng.uniform(0.2, 1, 12) ** 4
    b = A @ feasible

    def value(x: Any) -> float:
        return float(-np.log(x).sum()) if x.min() > 0 else np.inf

    objective = value, lambda x: -1 / x, lambda x: np.diag(x**-2.0)
    inside = reference.newton_equality(objective, A, b, feasible)
    outside = reference.newton_infeasible_start(objective, A, b, rng.uniform(0.1, 3, 12))

    def distances(axes: Any) -> None:
        for path, style, colour, name in ((inside, "o-", BLUE, ""), (outside, "s-", RED, "in")):
            error = np.linalg.norm(path[:-1] - inside[-1], axis=1)
            axes.semilogy(error, style, color=colour, label=f"{name}feasible start")
        axes.set(xlabel="step $k$", ylabel=r"$\Vert x_k - x^{\!*}\Vert$")
        axes.locator_params("x", integer=True)
        axes.minorticks_off()
        axes.legend(loc="lower left")

    def violations(axes: Any) -> None:
        for path, style, colour in ((inside, "o-", BLUE), (outside, "s-", RED)):
            axes.plot(np.linalg.norm(path @ A.T - b, axis=1), style, color=colour)
        axes.set(xlabel="step $k$", ylabel=r"$\Vert Ax_k - b\Vert$")
        axes.locator_params("x", integer=True)

    caption = (
        "Minimising −Σ log(x_i) in 12 variables under 4 equations. Near x* the number of correct "
        "digits doubles at each step. The infeasible start reaches Ax = b with its first full "
        "step, and neither run leaves it."
    )
    panels = (
        panel("The distance to the minimiser falls slowly at first, then steeply.", distances),
        panel("The violation of the constraint falls to zero and stays there.", violations),
    )
    claims = (
        *("newton_stays_feasible", "newton_descends"),
        *("infeasible_start_residual", "infeasible_start_descends"),
    )
    return Picture("newton", "Newton’s convergence", caption, panels, claims)


def _central_path() -> Picture:
    corners = np.array([(0, 0), (2.2, -0.3), (3.2, 0.7), (2.7, 1.9), (1.0, 2.2), (-0.3, 1.2)])
    normals = (np.roll(corners, -1, axis=0) - corners) @ np.array([[0, -1], [1, 0]])
    walls = [reference.linear(n, -n @ corner) for n, corner in zip(normals, corners, strict=True)]
    cost, m = np.array([-0.3, -1.0]), len(walls)
    objective, best = reference.linear(cost), corners[(corners @ cost).argmin()]
    tau, growth = 0.1, 1.6
    path = reference.barrier_method(
        objective, walls, corners.mean(axis=0), tau0=tau, growth=growth, tolerance=0.01
    )
    taus, gaps = tau * growth ** np.arange(len(path)), (path - best) @ cost

    def geometry(axes: Any) -> None:
        plane(axes, -0.4, 3.4, -0.5, 2.4)
        axes.fill(*corners.T, facecolor=TINT, edgecolor=BLUE, lw=1)
        axes.plot(*path.T, "o-", color=INK, ms=2.5, lw=1)
        _point(axes, best, r"$x^{\!*}$", (9, 5), RED)
        _point(axes, path[0], r"small $\tau$", (0, -11))
        arrow = {"arrowstyle": "->", "color": INK, "linewidth": 0.8}
        axes.annotate("$-c$", (0.6, 0.9) - 0.7 * cost, (0.6, 0.9), ha="center", arrowprops=arrow)

    def gap(axes: Any) -> None:
        axes.loglog(taus, m / taus, "--", color=INK, label=r"$m/\tau$")
        axes.loglog(taus, gaps, "o-", color=BLUE, label=r"$f(x^{\!*}(\tau)) - f(x^{\!*})$")
        axes.set(xlabel=r"$\tau$", ylabel="gap")
        axes.minorticks_off()
        axes.legend(loc="lower left")

    caption = (
        f"Minimising cᵀx inside m = {m} walls. As τ grows, x*(τ) moves from the middle to the "
        f"optimal vertex. Each wall that is active there costs 1/τ, so τ times the gap ends at "
        f"{taus[-1] * gaps[-1]:.1f} where the bound allows {m}."
    )
    panels = (
        panel("The central path curves from the middle of a hexagon to one vertex.", geometry),
        panel("The gap stays below m over τ, and ends parallel to it.", gap),
    )
    claims = "central_path", "barrier_gap"
    return Picture("central_path", "The central path", caption, panels, claims)


_BOX = partial(reference.project_box, lower=np.array([-1, -0.7]), upper=np.array([1, 0.6]))
_LINE = partial(reference.project_affine, A=np.array([[1.0, 3.0]]), b=np.array([0.5]))
_SETS: tuple[tuple[str, str, Projection, tuple[float, float], tuple[float, float]], ...] = (
    ("box_projection", "a box", _BOX, (-0.85, -0.1), (0.5, 1.4)),
    ("orthant_projection", "the orthant", reference.project_nonnegative, (0.3, 1.2), (2.1, -0.8)),
    ("affine_projection", "a line", _LINE, (-1.3, 0.6), (1.1, 1.0)),
    ("l2_ball_projection", "a disc", reference.project_l2_ball, (-0.6, 0.6), (1.8, 0.9)),
    ("ellipsoid_projection", "an ellipse", _ELLIPSE, (-1.0, 0.2), (1.3, 1.2)),
    ("simplex_projection", "the simplex", reference.project_simplex, (0, 1), (1.7, 0.9)),
    ("l1_ball_projection", "the ℓ1 ball", reference.project_l1_ball, (-0.5, 0.3), (1.4, 1.1)),
)

PICTURES: tuple[Callable[[], Picture], ...] = (
    _obtuse_angle,
    *(partial(_iterates, *example) for example in _SETS),
    _threshold,
    _newton,
    _central_path,
)
