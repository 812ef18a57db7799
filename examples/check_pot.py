"""Check the simplex projection of POT, the Python Optimal Transport library.

    pip install pot
    theorems verify --impl examples/check_pot.py

To check another library, import its function under the name of the task that it performs.
POT calls the radius `z`, which the suite works out from the signature.
"""

from ot.utils import proj_simplex as project_simplex

__all__ = ["project_simplex"]
