import numpy as np


class InteriorPoint:
    def __init__(self, gap):
        self.gap = gap

    def minimize(self, func, inequalities, A, b, x0):
        """func(x) and each inequality return a value, a gradient and a Hessian."""
        x, t = x0, 1.0
        while True:
            x = self.centre(func, inequalities, A, x, t)
            if len(inequalities) / t <= self.gap:
                return {"x": x, "value": func(x)[0]}
            t *= 10

    def centre(self, func, inequalities, A, x, t):
        for _ in range(300):
            _, g, H = (t * part for part in func(x))
            for value, normal, bend in (inequality(x) for inequality in inequalities):
                g = g - normal / value
                H = H + np.outer(normal, normal) / value**2 - bend / value
            kkt = np.block([[H, A.T], [A, np.zeros((len(A), len(A)))]])
            v = np.linalg.solve(kkt, np.concatenate([-g, np.zeros(len(A))]))[: len(x)]
            decrement = np.sqrt(abs(v @ H @ v))
            if decrement < 1e-4:
                break
            x = x + v / (1 + decrement)
        return x
