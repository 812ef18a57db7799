"""The notes' algorithms, in double precision. No function changes an array it is given."""

from reference.affine import affine_projector, project_affine
from reference.barrier import inverse_barrier, log_barrier
from reference.central_path import barrier_method, central_point
from reference.closed_forms import project_box, project_l2_ball, project_nonnegative
from reference.descent import (
    lasso_subgradient,
    online_gradient_descent,
    projected_gradient,
    projected_subgradient,
)
from reference.ellipsoid import ellipsoid_projector, project_ellipsoid
from reference.errors import AccuracyWarning, ConvergenceError, InfeasibleError, NoInteriorError
from reference.kkt import solve_equality_qp
from reference.newton import newton_equality, newton_infeasible_start
from reference.programs import barrier_lp, barrier_qp, centering_qp
from reference.simplex import project_l1_ball, project_simplex
from reference.smooth import Smooth, linear, quadratic

__all__ = [
    "AccuracyWarning",
    "ConvergenceError",
    "InfeasibleError",
    "NoInteriorError",
    "Smooth",
    "affine_projector",
    "barrier_lp",
    "barrier_method",
    "barrier_qp",
    "centering_qp",
    "central_point",
    "ellipsoid_projector",
    "inverse_barrier",
    "lasso_subgradient",
    "linear",
    "log_barrier",
    "newton_equality",
    "newton_infeasible_start",
    "online_gradient_descent",
    "project_affine",
    "project_box",
    "project_ellipsoid",
    "project_l1_ball",
    "project_l2_ball",
    "project_nonnegative",
    "project_simplex",
    "projected_gradient",
    "projected_subgradient",
    "quadratic",
    "solve_equality_qp",
]
