"""The squared distance d_y, and Lemma 2.27 for it."""

from functools import partial

from theorems.proof.base.calculus import h, is_quadratic, lemma_2_27_for, s
from theorems.proof.base.sets import y
from theorems.vocabulary import define, forall, have, lemma, sq, u

d_y = partial(define("d_{#0}(#1)", y, u, body=sq(u - y)), y)  # d_y(u) = ‖u − y‖²
grad_d_y = partial(define("∇d_{#0}(#1)", y, u, body=2 * (u - y)), y)  # ∇d_y(u) = 2(u − y)

# Lemma 2.27 for f = d_y. It asks that grad_d_y be the gradient, which expanding the square shows.
_has_gradient = have(forall(u, h, s, is_quadratic(d_y, grad_d_y)))
lemma_2_27_for_d_y = lemma("Lemma 2.27 for d_y", lemma_2_27_for(d_y, grad_d_y)(y, _has_gradient))
