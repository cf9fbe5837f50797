# %% [markdown]
# # 9. Turning points
#
# **What if $Q$ passes through zero?** At such a *turning point*, oscillation gives way to growth and decay.
# The true solution is perfectly smooth there, but the WKB amplitude $|Q|^{-1/4}$ is infinite.
#
# WKB compares the equation with $u'' = \pm u$. Langer's idea is to compare it with Airy's equation
# $u'' = zu$, which has a turning point of its own. If $Q(0) = 0$,
#
# $$y = |\zeta'|^{-1/2}\left(c_1\mathrm{Ai}(\varepsilon^{-2/3}\zeta) + c_2\mathrm{Bi}(\varepsilon^{-2/3}\zeta)\right),
# \qquad \zeta\,\zeta'^2 = Q, \quad \zeta(0) = 0 .$$

# %%
import numpy as np
import sympy as sp
from companion.claims import claim, pinned
from companion.figures import panels
from companion.reference import taylor_solution

import wkb
from wkb import symbolic
from wkb.symbolic import eps, x

# %% [markdown]
# ## Its backward error
#
# Again the residual is a multiple of $y$, the same for Ai and Bi. So Langer's formula too solves a nearby
# problem exactly, with $\tilde Q = Q + \varepsilon^2R$.

# %%
Q = sp.Function("Q")(x)
symbolic.langer_residual(Q)

# %%
xi = sp.Symbol("xi", real=True)
S = sp.Integral(sp.sqrt(Q.subs(x, xi)), (xi, 0, x))
R = 5 * Q.diff(x) ** 2 / (16 * Q**2) - Q.diff(x, 2) / (4 * Q) - 5 * Q / (36 * S**2)
residuals = [symbolic.relative_residual(y, Q) for y in symbolic.langer_pair(Q)]
claim(
    "§4", "the relative residual of Langer's formula",
    paper="ε²R, with R = Q₂ − 5Q/(36(∫√Q)²)", ours="the same, for Ai and Bi",
    holds=all(sp.expand(residual - eps**2 * R) == 0 for residual in residuals),
)


# %% [markdown]
# The first part is WKB's $Q_2$, which has a double pole at the turning point. The new term has the
# opposite pole, and they cancel. Here are both perturbations for $Q = \sinh x$ and $\varepsilon = 1/20$.

# %%
def langer(eps, N=0):
    return wkb.langer("sinh(x)", eps, (-1, 1), boundary=(1, 0), iterations=N)


y = langer(1 / 20)
X = np.linspace(-1, 1, 400)
plain = sp.lambdify(x, symbolic.q2("sinh x") / 20**2)

figure, (left, right) = panels("$y$", r"$|\tilde{Q} - Q|$")
left.plot(X, y(X))
right.semilogy(X, np.abs(y.perturbation(X)), label="Langer")
right.semilogy(X, np.abs(plain(X)), label="plain WKB")
right.legend()

power = np.log(plain(1e-4) / plain(1e-3)) / np.log(np.sinh(1e-4) / np.sinh(1e-3))
claim(
    "§2.3, remark", "WKB's relative residual near a turning point",
    paper="grows like Q⁻²", ours=f"exponent {pinned(power, '-2.00')}", holds=abs(power + 2) < 0.01,
)

# %% [markdown]
# ## Iterating it
#
# The paper ends by suggesting that Langer's formula can be iterated as WKB's is:
# $P_{n+1} = Q - \varepsilon^2R[P_n]$. Each step also moves the turning point slightly. On the left are the
# backward errors; on the right, the errors at $\varepsilon = 1/20$ against a 60-digit power series.

# %%
truth = taylor_solution(lambda k: k % 2, 1 / 20, (1, 0))(X)
epsilons = np.geomspace(0.02, 0.1, 5)

figure, (left, right) = panels(r"$\max|\tilde{Q} - Q|$", r"$|y - y_\mathrm{true}|$")
slopes = []
for N in (0, 1, 2):
    errors = [langer(e, N).backward_error for e in epsilons]
    slopes.append(np.polyfit(np.log(epsilons), np.log(errors), 1)[0])
    left.loglog(epsilons, errors, "o-", label=f"$N = {N}$")
    y = langer(1 / 20, N)
    miss = np.abs(y(X) - truth)
    right.semilogy(X[1:-1], miss[1:-1])
    print(
        f"N = {N}: error {miss.max() / np.abs(truth).max():.1e}, estimated {y.error_estimate:.1e}"
    )
left.set_xlabel(r"$\varepsilon$")
left.set_xticks([0.02, 0.05, 0.1], ["0.02", "0.05", "0.1"])
left.set_xticks([], minor=True)
figure.legend(loc="outside lower center", ncols=3)

claim(
    "§4", "iterating Langer's formula",
    paper="should improve it",
    ours="orders " + ", ".join(map(pinned, slopes, ("2.0", "4.0", "6.0"))),
    holds=np.allclose(slopes, [2, 4, 6], atol=0.05),
)
