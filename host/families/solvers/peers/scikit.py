"""Times scikit-learn on the problems in this folder, and prints JSON. The files hold float64 columns.

Usage: scikit.py omp ROWS RUNS K, which writes x.bin; or scikit.py lasso ROWS RUNS LAMBDA, which reads ours.bin.
A time is the least CPU time of RUNS runs over all the problems, with A'A and A'Y included.
"""
import json
import sys
import time
import warnings

import numpy as np
import sklearn
from sklearn.linear_model import Lasso, orthogonal_mp_gram
from threadpoolctl import threadpool_info, threadpool_limits

job, rows, runs, level = sys.argv[1], int(sys.argv[2]), int(sys.argv[3]), float(sys.argv[4])


def read(name, height):
    return np.fromfile(name).reshape(-1, height).T


def timed(work):
    started = time.process_time()
    result = work()
    return time.process_time() - started, result


def fastest(ways):
    """The time and the result of the way that is quickest on its first run."""
    first, work = min(((timed(work), work) for work in ways), key=lambda tried: tried[0][0])
    return min([first[0]] + [timed(work)[0] for _ in range(runs - 1)]), first[1]


def omp(A, Y):
    def way(dtype):
        a, y = A.astype(dtype), Y.astype(dtype)
        return lambda: orthogonal_mp_gram(a.T @ a, a.T @ y, n_nonzero_coefs=int(level))

    seconds, X = fastest([way(np.float32), way(np.float64)])
    X.T.astype(np.float64).tofile("x.bin")
    return {"seconds": seconds}


def lasso(A, Y):
    """Lasso gets the loosest tolerance at which its mean objective gap is no larger than ours."""

    def fit(tol, precompute=True):
        model = Lasso(level / rows, fit_intercept=False, precompute=precompute, tol=tol, max_iter=100000)
        return model.fit(A, Y).coef_.reshape(Y.shape[1], -1).T

    def objective(X):
        return ((Y - A @ X) ** 2).sum(axis=0) / 2 + level * abs(X).sum(axis=0)

    least = objective(fit(1e-12))

    def gap(X):
        return max(float(np.mean(objective(X) / least - 1)), 1e-16)

    ours = gap(read("ours.bin", A.shape[1]))
    tol = next((tol for tol in 10 ** -np.arange(0.5, 12, 0.5) if gap(fit(tol)) <= ours), 1e-12)
    seconds, X = fastest([lambda: fit(tol), lambda: fit(tol, False)])
    return {"seconds": seconds, "gap": gap(X), "oursGap": ours}


warnings.simplefilter("ignore")
with threadpool_limits(1):
    found = {"omp": omp, "lasso": lasso}[job](read("a.bin", rows), read("y.bin", rows))
blas = [f"{pool['internal_api']} {pool.get('architecture')}" for pool in threadpool_info() if pool["user_api"] == "blas"]
print(json.dumps({**found, "build": ", ".join([sklearn.__version__] + blas)}))
