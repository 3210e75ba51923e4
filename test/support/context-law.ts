// The oracle for seen items, rules and `sequential`, by brute force from their definitions.
// A setting is { similarity, logWeights, among, include, unlike: [{ row, strength }], rules, metadata, k }.
import { enumerate, keyOf, logDeterminant, subsetsOf } from './law.js';

export const likeness = (similarity, i, a) =>
  Math.max(0, similarity[i][a] / Math.sqrt(similarity[i][i] * similarity[a][a]));

/** Filters here are `{ field: value }`. */
export function obeys({ similarity, include = [], unlike = [], rules = {}, metadata = [] }, slate, partial = false) {
  const { maxPer = {}, atLeast = [], maxSimilarity = 1 } = rules;
  const valuesOf = (row, field) => [...new Set([metadata[row]?.[field] ?? []].flat())];
  const capped = Object.entries(maxPer).every(([field, most]) => {
    const values = slate.flatMap((row) => valuesOf(row, field));
    return values.every((value) => values.filter((other) => other === value).length <= most);
  });
  const passes = (row, filter) =>
    Object.entries(filter).every(([field, value]) => valuesOf(row, field).includes(value));
  const met = atLeast.every(({ filter, count }) => slate.filter((row) => passes(row, filter)).length >= count);
  const others = [...slate, ...unlike.map(({ row }) => row)];
  const apart = (i) => others.every((a) => a === i || likeness(similarity, i, a) <= maxSimilarity + 1e-12);
  return capped && (met || partial) && slate.every((row) => include.includes(row) || apart(row));
}

const freeRows = ({ among, include = [], unlike = [] }) =>
  among.filter((row) => !include.includes(row) && !unlike.some((seen) => seen.row === row));

/** The DPP's kernel with the strengths in it, and the seen items that are not spanned by those before them. */
function conditioning(
  { similarity, include = [], unlike = [] },
  before = [...include, ...unlike.map(({ row }) => row)],
) {
  const weakened = similarity.map((entries) => [...entries]);
  for (const { row, strength } of unlike) weakened[row][row] /= strength;
  const given = [];
  for (const row of before) if (logDeterminant(weakened, [...given, row]) > -Infinity) given.push(row);
  return { weakened, given };
}

/** Over sets, given the seen items and the rules. */
export function dppLaw(setting) {
  const { include = [], logWeights, k, alpha } = setting;
  const { weakened, given } = conditioning(setting);
  const hidden = given.filter((row) => !include.includes(row));
  const whole = { k: k && k + hidden.length, alpha, logWeights, among: freeRows(setting), include: given };
  const slates = [...enumerate(weakened, whole)]
    .map(([key, chance]) => [
      key
        ? key
            .split(',')
            .map(Number)
            .filter((row) => !hidden.includes(row))
        : [],
      chance,
    ])
    .filter(([slate]) => obeys(setting, slate));
  const total = slates.reduce((sum, [, chance]) => sum + chance, 0);
  return Object.assign(new Map(slates.map(([slate, chance]) => [keyOf(slate), chance / total])), { acceptance: total });
}

/** Every set of k items that obeys the rules, whatever the kernel. */
export function obedientSlates(setting) {
  const { include = [], k } = setting;
  return subsetsOf(freeRows(setting))
    .map((rest) => [...include, ...rest])
    .filter((slate) => slate.length === k && obeys(setting, slate));
}

const nextRows = (setting, slates, prefix) =>
  freeRows(setting).filter(
    (row) => !prefix.includes(row) && slates.some((slate) => [...prefix, row].every((item) => slate.includes(item))),
  );

function repelling({ unlike = [], window = Infinity }, prefix) {
  const all = [...unlike, ...prefix.map((row) => ({ row, strength: 1 }))];
  return all.slice(Math.max(0, all.length - window + 1));
}

/** Over lists, by their `String`. `steps` has each list's step probabilities. */
export function sequentialLaw(setting) {
  const { similarity, logWeights, include = [], k, repulsion = 12 } = setting;
  const slates = obedientSlates(setting);
  const law = Object.assign(new Map(), { steps: new Map() });
  function extend(prefix, steps) {
    if (prefix.length === k) {
      law.set(
        String(prefix),
        steps.reduce((product, chance) => product * chance, 1),
      );
      law.steps.set(String(prefix), steps);
      return;
    }
    const rows = nextRows(setting, slates, prefix);
    const weights = rows.map((i) => {
      const c = Math.max(
        0,
        ...repelling(setting, prefix).map(({ row, strength }) => strength * likeness(similarity, i, row)),
      );
      return Math.exp(logWeights?.[i] ?? 0) * similarity[i][i] * (c > 1 - 1e-13 ? 0 : 1 - c * c) ** repulsion;
    });
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    rows.forEach((row, at) => {
      if (weights[at] > 0) extend([...prefix, row], [...steps, weights[at] / total]);
    });
  }
  if (slates.length > 0)
    extend(
      include,
      include.map(() => 1),
    );
  return law;
}

/** The allowed rows after a prefix, each with the log of what it adds to the determinant. */
export function greedyGains(setting, prefix) {
  const before = repelling(setting, prefix).map(({ row }) => row);
  const { weakened, given } = conditioning(setting, before);
  const gain = (row) => logDeterminant(weakened, [...given, row]) - logDeterminant(weakened, given);
  const rows = nextRows(setting, obedientSlates(setting), prefix);
  return new Map(rows.map((row) => [row, (setting.logWeights?.[row] ?? 0) + gain(row)]));
}
