// The table of routines for one instruction set, which the build names in TABLE. Each gives the bits of its twin in
// ../assembly, where the methods are explained. That needs -ffp-contract=off: WebAssembly cannot fuse a multiply-add.
#include "cholesky.h"
#include "distances.h"
#include "eigenvectors.h"
#include "scores.h"
#include "sketch.h"
#include "tridiagonal.h"

#define P(i) arguments[i].p
#define N(i) arguments[i].n
#define F(i) arguments[i].f
/** Defines the entry point `name_`, which unpacks the arguments for `call`. */
#define RETURNING(name, call) \
  static double name##_(const Argument *arguments, double *block) { return (void)block, call; }
#define ENTRY(name, call) RETURNING(name, (call, 0))

ENTRY(transpose, transpose(P(0), N(1), N(2), P(3)))
ENTRY(addScaled, addScaled(P(0), F(1), P(2), N(3)))
ENTRY(scaleEntries, scaleEntries(P(0), N(1), N(2), P(3), P(4)))
ENTRY(multiplyVector, multiplyVector(P(0), N(1), N(2), P(3), P(4)))
ENTRY(multiplyTransposed, multiplyTransposed(P(0), P(1), P(2), N(3), N(4), N(5), block))
ENTRY(gram, gram(P(0), P(1), N(2), N(3), block))
ENTRY(widen, widen(P(0), N(1), N(2), P(3), N(4), P(5), P(6)))
ENTRY(gather, gather(P(0), P(1), N(2), N(3), P(4), N(5), P(6), P(7)))
ENTRY(exponentiate, exponentiate(P(0), N(1), F(2)))
ENTRY(gaussian, gaussian(P(0), P(1), P(2), N(3), P(4), P(5), N(6), N(7), F(8)))
ENTRY(symmetricGaussian, symmetricGaussian(P(0), P(1), P(2), N(3), N(4), F(5)))
ENTRY(score, score(P(0), P(1), N(2), N(3), P(4), F(5), (int)N(6), P(7)))
ENTRY(sketchRows, sketchRows(P(0), N(1), N(2), P(3), P(4), P(5)))
ENTRY(multiplyCodes, multiplyCodes(P(0), N(1), N(2), P(3), N(4), P(5)))
RETURNING(sift, (double)sift(P(0), N(1), N(2), P(3), P(4), F(5), P(6)))
RETURNING(cholesky, cholesky(P(0), N(1), block))
ENTRY(solve, solve(P(0), N(1), P(2), N(3), N(1), N(4), block))
ENTRY(tridiagonalize, tridiagonalize(P(0), N(1), P(2), P(3), P(4)))
ENTRY(replay, replay(P(0), N(1), P(2), N(3)))
ENTRY(applyReflectors, applyReflectors(P(0), P(1), N(2)))

const Routine TABLE[] = {
    {"transpose", "pnnp", transpose_},
    {"addScaled", "pfpn", addScaled_},
    {"scaleEntries", "pnnpp", scaleEntries_},
    {"multiplyVector", "pnnpp", multiplyVector_},
    {"multiplyTransposed", "pppnnn", multiplyTransposed_},
    {"gram", "ppnn", gram_},
    {"widen", "annpnpp", widen_},
    {"gather", "apnnpnpp", gather_},
    {"exponentiate", "pnf", exponentiate_},
    {"gaussian", "pppnppnnf", gaussian_},
    {"symmetricGaussian", "pppnnf", symmetricGaussian_},
    {"score", "apnnpfnp", score_},
    {"sketchRows", "annppp", sketchRows_},
    {"multiplyCodes", "annpnp", multiplyCodes_},
    {"sift", "annppfp", sift_},
    {"cholesky", "pn", cholesky_},
    {"solve", "pnpnn", solve_},
    {"tridiagonalize", "pnppp", tridiagonalize_},
    {"replay", "pnpn", replay_},
    {"applyReflectors", "ppn", applyReflectors_},
    {NULL, NULL, NULL},
};
