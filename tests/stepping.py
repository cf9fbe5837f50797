"""A reference for ε²(y″ + p y′) = Qy that owes nothing to WKB or to `wkb`.

It takes Gauss collocation steps of order 20, each about a radian or an e-fold long. Barriers cost
no accuracy, since each solution is carried in the direction in which it grows. Values are plain
doubles, so a solution may grow by at most about 600 e-folds.
"""

import numpy as np
from numpy.polynomial import legendre

STAGES = 10
GRADING = 1.5  # the ratio of neighbouring steps near a feature


def _gauss_tableau():
    t, weights = legendre.leggauss(STAGES)
    lagrange = np.linalg.inv(legendre.legvander(t, STAGES - 1))
    integrals = legendre.legval(t, legendre.legint(lagrange, lbnd=-1)).T
    return (1 + t) / 2, weights / 2, integrals / 2


NODES, WEIGHTS, INTEGRAL = _gauss_tableau()


def rate(Q, eps, damping, x):
    """Radians or e-folds for each unit of x."""
    return np.sqrt(np.abs(Q(x))) / eps + np.abs(damping(x))


def mesh(Q, eps, interval, features=(), damping=np.zeros_like):
    """Points a radian apart or less, graded toward each feature, given as (place, width)."""
    a, b = interval
    points = [np.linspace(a, b, 33)]
    for place, width in features:
        distances = width / 4 * GRADING ** np.arange(100)
        points += [[place], place - distances, place + distances]
    x = np.unique(np.clip(np.concatenate(points), a, b))
    h = np.diff(x)
    radians = h * rate(Q, eps, damping, x[:-1, None] + h[:, None] * NODES).max(axis=1)
    parts = zip(x[:-1], x[1:], 1 + radians.astype(int), strict=True)
    return np.concatenate([*(np.linspace(*part, endpoint=False) for part in parts), [b]])


def carried(Q, eps, x, state, damping=np.zeros_like):
    """(y, y′) at each of the points x, which may run either way, from `state` at the first."""
    h = np.diff(x)[:, None, None]
    nodes = x[:-1, None, None] + h * NODES[:, None]
    q, p = Q(nodes) * (h / eps) ** 2, damping(nodes) * h
    # In each step's own variable, solve for y″ at the nodes, from (y, y′) = (1, 0) and (0, 1).
    system = np.eye(STAGES) + p * INTEGRAL - q * (INTEGRAL @ INTEGRAL)
    curvature = np.linalg.solve(system, np.concatenate([q, q * NODES[:, None] - p], axis=2))
    values, slopes = (WEIGHTS * (1 - NODES)) @ curvature, WEIGHTS @ curvature
    states, (y, dy) = [state], state
    for step, (a, b), (c, d) in zip(
        *(u.tolist() for u in (h.ravel(), values, slopes)), strict=True
    ):
        y, dy = y + (a * y + (1 + b) * step * dy), dy + (c * y / step + d * dy)
        states.append((y, dy))
    return np.array(states)


def _solved(Q, eps, x, damping, boundary=None, initial=None, x0=None):
    if initial is not None:
        k = 0 if x0 is None else x.tolist().index(x0)
        leftward = carried(Q, eps, x[k::-1], initial, damping)
        return np.concatenate([leftward[:0:-1], carried(Q, eps, x[k:], initial, damping)])
    ends = [(e.alpha, e.beta, e.value) if hasattr(e, "beta") else (1, 0, e) for e in boundary]
    total = 0
    for way in (1, -1):
        near, far = ends[::way]
        u = carried(Q, eps, x[::way], (near[1], -near[0]), damping)
        total = total + far[2] * (u / (u[-1] @ far[:2]))[::way]
    return total


def solution(Q, eps, interval, features=(), damping=np.zeros_like, **conditions):
    """Points x, (y, y′) at each, and the reference's own error in y, from halving every step."""
    if "x0" in conditions:
        features = [*features, (conditions["x0"], np.inf)]
    x = mesh(Q, eps, interval, features, damping)
    halved = np.insert(x, range(1, len(x)), (x[:-1] + x[1:]) / 2)
    coarse = _solved(Q, eps, x, damping, **conditions)
    fine = _solved(Q, eps, halved, damping, **conditions)[::2]
    return x, fine, np.abs(coarse - fine)[:, 0]


def levels_below(V, eps, interval, E, features=(), weight=np.ones_like, boundary=(0, 0)):
    """How many eigenvalues lie under E, by Sturm's theorem: count the zeros of y."""

    def Q(x):
        return V(x) - E * weight(x)

    left, right = ((e.alpha, e.beta) if hasattr(e, "beta") else (1, 0) for e in boundary)
    states = carried(Q, eps, mesh(Q, eps, interval, features), (left[1], -left[0]))
    signs = np.sign(states[:, 0][states[:, 0] != 0])
    past_the_condition = np.sign(states[-1] @ right) * right[1] * signs[-1] < 0
    return int(np.count_nonzero(np.diff(signs)) + past_the_condition)
