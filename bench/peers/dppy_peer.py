"""Times DPPy's k-DPP samplers. Prints a line of JSON for each slate, so that a run can be cut short."""
import importlib.util
import json
import resource
import sys
import time
import types

import numpy as np

if importlib.util.find_spec("matplotlib") is None:  # DPPy imports it, and draws nothing here.
    sys.modules["matplotlib"] = types.ModuleType("matplotlib")
    sys.modules["matplotlib.pyplot"] = types.ModuleType("matplotlib.pyplot")

from dppy.finite_dpps import FiniteDPP  # noqa: E402

job = json.loads(sys.argv[1])
X = np.load(job["file"]).astype(np.float64)


def rbf(A, B=None):
    A = np.atleast_2d(A)
    B = A if B is None else np.atleast_2d(B)
    block = A @ B.T
    block -= 0.5 * np.einsum("ij,ij->i", A, A)[:, None]
    block -= 0.5 * np.einsum("ij,ij->i", B, B)
    block /= job["bandwidth"] ** 2
    return np.exp(block, out=block)


rbf.diag = lambda A: np.ones(len(A))
rng = np.random.RandomState(job["seed"])
started = time.perf_counter()
if job["mode"] == "gram":
    dpp = FiniteDPP("likelihood", L_gram_factor=(X / np.linalg.norm(X, axis=1, keepdims=True)).T)
    options = {}
else:
    dpp = FiniteDPP("likelihood", L_eval_X_data=(rbf, X))
    options = {"mode": job["mode"], "verbose": False}

for _ in range(job["slates"]):
    dpp.sample_exact_k_dpp(size=job["k"], random_state=rng, **options)
    now = time.perf_counter()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024
    print(json.dumps({"seconds": now - started, "bytes": peak}), flush=True)
    started = time.perf_counter()
