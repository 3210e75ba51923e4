"""Times numpy at a greedy DPP over candidates, at a query's scan, and at a plain matrix product."""
import json
import sys
import time

import numpy as np


def median_seconds(work, seconds=1.0):
    times, end = [], time.perf_counter() + seconds
    while len(times) < 3 or time.perf_counter() < end:
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return float(np.median(times))


def greedy(row_of, weights, k):
    """The incremental Cholesky selection of Chen, Zhang and Zhou (2018)."""
    left, factor, picked = np.ones(len(weights)), np.empty((k, len(weights))), []
    for step in range(k):
        best = int(np.argmax(left * weights))
        picked.append(best)
        factor[step] = (row_of(best) - factor[:step, best] @ factor[:step]) / np.sqrt(left[best])
        left -= factor[step] ** 2
        left[best] = 0
    return picked


def rerank(job):
    X, rows, scores = np.load(job["file"]), np.array(job["rows"]), np.array(job["scores"])

    def slate(whole_kernel):
        V = X[rows]
        V /= np.sqrt(np.einsum("ij,ij->i", V, V))[:, None]
        weights = np.exp(2 * (scores - scores.mean()) / scores.std())
        if whole_kernel:
            return greedy((V @ V.T).__getitem__, weights, job["k"])
        return greedy(lambda best: V @ V[best], weights, job["k"])

    return {
        "wholeKernel": median_seconds(lambda: slate(True)) if len(rows) <= 2000 else None,
        "rowsOnly": median_seconds(lambda: slate(False)),
        "picked": rows[slate(False)].tolist(),
    }


def scan(job):
    X, query, pool = np.load(job["file"]), np.array(job["query"], dtype=np.float32), job["pool"]

    def best():
        scores = X @ query
        rows = np.argpartition(scores, -pool)[-pool:]
        return rows[np.argsort(-scores[rows])]

    return {"seconds": median_seconds(best, 3), "rows": best().tolist()}


def product(_job):
    A = np.random.default_rng(0).random((2048, 2048))
    B = A.T.copy()
    return {"flops": 2 * 2048**3 / median_seconds(lambda: A @ B, 2)}


job = json.loads(sys.stdin.read())
print(json.dumps({"rerank": rerank, "scan": scan, "product": product}[job["task"]](job)))
