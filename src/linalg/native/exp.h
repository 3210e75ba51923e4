// The method and constants of assembly/exp.ts.
#pragma once
#include "lanes.h"

static const double POWERS[16] = {
    1.0, 1.0442737824274138, 1.0905077326652577, 1.1387886347566916,
    1.189207115002721, 1.241857812073484, 1.2968395546510096, 1.3542555469368927,
    1.4142135623730951, 1.4768261459394993, 1.5422108254079407, 1.6104903319492543,
    1.681792830507429, 1.7562521603732995, 1.8340080864093424, 1.9152065613971474,
};

INLINE Lanes powerAt(Bits index) {
#if LANES == 8
  return _mm512_permutex2var_pd(load(POWERS), (__m512i)index, load(POWERS + 8));
#elif LANES == 4
  return (Lanes){POWERS[index[0] & 15], POWERS[index[1] & 15], POWERS[index[2] & 15], POWERS[index[3] & 15]};
#else
  return (Lanes){POWERS[index[0] & 15], POWERS[index[1] & 15]};
#endif
}

INLINE Lanes exponential(Lanes x) {
  const double rounder = 6755399441055744.0;
  Lanes rounded = rounder + x * (16 * 1.4426950408889634);
  Lanes steps = rounded - rounder;
  Lanes r = (x + steps * (-0.6931471803691238 / 16)) + steps * (-1.9082149292705877e-10 / 16);
  Lanes power = powerAt((Bits)rounded);
  Lanes r2 = r * r;
  Lanes last = (1.0 / 24 + r * (1.0 / 120)) + r2 * (1.0 / 720 + r * (1.0 / 5040));
  Lanes tail = (1.0 / 2 + r * (1.0 / 6)) + r2 * last;
  Lanes mantissa = power + power * (r + r2 * tail);
  Lanes result = (Lanes)((Bits)mantissa + ((Bits)rounded >> 4 << 52));
  Lanes capped = choose((Mask)(x <= 709.782712893384), result, x + __builtin_inf());
  return choose((Mask)(x < -708.396418532264), splat(0), capped);
}

static void exponentiate(double *values, size_t length, double factor) {
  for (size_t i = 0; i < length; i += LANES) {
    storeSome(values + i, exponential(factor * loadSome(values + i, length - i)), length - i);
  }
}
