// The chance of each step of a given slate, which needs every item's weight at every step.
import { scratch } from '../../../linalg/workspace.js';
import { compared, type Members } from '../../kernel/likeness.js';
import { largest } from '../../numbers/arrays.js';
import type { Problem } from '../../problem.js';
import type { Probabilities } from '../../strategy.js';
import { blockCost, loopCost } from '../../work/cost.js';
import type { Meter } from '../../work/meter.js';
import { Guard } from '../rules/guard.js';
import { withBest } from '../rules/shortfall.js';
import { COUNTING } from '../rules/tally.js';
import type { Process } from './process.js';

const BLOCK = 256;
/** The most values of c that are held at once: 32 MB. */
const MOST_HELD = 2 ** 22;

export function stepsCost({ ground, plainSimilarity, unlike, pinned, rules, window = 1 }: Problem, k: number): number {
  const { size } = ground.shape;
  const members = unlike.length + pinned.length + k;
  const judging = rules ? COUNTING * (rules.maxSimilarity < 1 ? 50 : 5) : 0;
  const comparing = blockCost(size, members, plainSimilarity.dimensions);
  return 5e-6 + comparing + size * k * (loopCost(10 + (window < members ? window : 0)) + judging);
}

/** An impossible step has probability 0, and so have those after it. */
export function stepProbabilities(process: Process, rows: number[], meter: Meter): Probabilities {
  const { problem, size, k, book } = process;
  const steps = rows.map(() => 0);
  const members = process.members();
  const before = members.size;
  members.push(rows.slice(0, k));
  const closestBefore = closeness(process, members, before, meter);
  const guard = book && new Guard(book, meter);
  const retired = new Uint8Array(size);
  const logs = new Float64Array(size);
  const impossible = { inclusion: [], steps, logProbability: -Infinity };
  let logProbability = 0;

  for (let step = 0; step < k; step++) {
    const closest = closestBefore(step);
    meter(loopCost(10 * size));
    for (let i = 0; i < size; i++) {
      logs[i] = retired[i] ? -Infinity : process.logWeight(i, closest[i]);
      const verdict = guard && logs[i] > -Infinity ? guard.judge(process.rowAt(i)) : 'yes';
      if (verdict !== 'yes') logs[i] = -Infinity;
      if (verdict === 'never') retired[i] = 1;
    }
    const top = largest(logs);
    if (top === -Infinity) {
      // Nothing is left to chance: the slate ends here, or is filled.
      const drawn = rows.slice(0, step);
      const whole = problem.fill ? withBest(problem, drawn, k, guard) : drawn;
      for (let at = step; at < rows.length && rows[at] === whole[at]; at++) steps[at] = 1;
      const same = whole.length === rows.length && whole.every((row, at) => row === rows[at]);
      const answered = (whole.length === k || problem.truncate) && !guard?.tally.unmet();
      return same && answered ? { inclusion: [], steps, logProbability } : impossible;
    }
    const position = step < rows.length ? process.positionOf(rows[step]) : -1;
    if (position < 0 || logs[position] === -Infinity) return impossible;
    let total = 0;
    for (let i = 0; i < size; i++) total += Math.exp(logs[i] - top);
    const log = logs[position] - top - Math.log(total);
    steps[step] = Math.exp(log);
    logProbability += log;
    retired[position] = 1;
    guard?.take(rows[step]);
  }
  return rows.length === k ? { inclusion: [], steps, logProbability } : impossible;
}

/** Each item's largest c before a step. Steps must be asked for in order. `before` members precede the first. */
function closeness(process: Process, members: Members, before: number, meter: Meter): (step: number) => Float64Array {
  const { size, reach, problem } = process;
  const closest = new Float64Array(size);
  const capacity = Math.max(1, Math.min(members.size, Math.floor(MOST_HELD / size)));
  // Every item's c with the members `start ≤ j < end`, a member after another.
  const held = new Float64Array(capacity * size);
  let [start, end, applied] = [0, 0, 0];

  function hold(from: number): void {
    [start, end] = [from, Math.min(members.size, from + capacity)];
    for (let first = 0; first < size; first += BLOCK) {
      const rows = new Int32Array(Math.min(BLOCK, size - first)).map((_, at) => process.rowAt(first + at));
      meter(blockCost(rows.length, end - start, problem.plainSimilarity.dimensions));
      scratch(() => {
        const { data, cols } = members.compare(compared(problem.plainSimilarity, rows), start, end);
        for (let j = 0; j < end - start; j++) held.set(data.subarray(j * cols, (j + 1) * cols), j * size + first);
      });
    }
  }

  return (step) => {
    const count = before + step;
    if (count > reach) {
      closest.fill(0);
      applied = count - reach;
    }
    for (; applied < count; applied++) {
      if (applied < start || applied >= end) hold(applied);
      const offset = (applied - start) * size;
      for (let i = 0; i < size; i++) if (held[offset + i] > closest[i]) closest[i] = held[offset + i];
    }
    return closest;
  };
}
