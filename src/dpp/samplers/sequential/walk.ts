// One slate, by rejection from weights that are out of date. A weight only falls as the slate grows, so an old one
// is a bound: propose from the bounds, compare the proposal with the items chosen since, and keep it with the ratio of
// its true weight to its bound. Tightening bounds between trials changes the speed, and never the law.
import { scratch } from '../../../linalg/workspace.js';
import { ALONE, compared, type Members } from '../../kernel/likeness.js';
import type { Random } from '../../numbers/random.js';
import type { Draw } from '../../strategy.js';
import { blockCost, loopCost } from '../../work/cost.js';
import type { Meter } from '../../work/meter.js';
import { Guard } from '../rules/guard.js';
import { settled } from '../rules/shortfall.js';
import type { Process } from './process.js';
import type { Weights } from './weights.js';

/** Members, and the items of a sweep, that are compared at a time. */
const BLOCK = 64;
const SWEPT = 96;
/** The fixed cost of a proposal, and of an item in a sweep. */
export const PROPOSAL_SECONDS = 6e-6;
const SWEPT_SECONDS = 4e-8;
const RETIRED = 2 ** 31 - 1;

export class Walk {
  private readonly members: Members;
  private readonly guard: Guard | null;
  /** Each item's largest c with the members before `seen`. Those that can never be drawn have seen them all. */
  private readonly closest: Float64Array;
  private readonly seen: Int32Array;
  /** The first member that still repels. */
  private first = 0;
  /** Items whose bounds do not hold in the next step: all that were lowered, once the window slides. */
  private lowered: number[] = [];
  private postponed: number[] = [];
  /** Since the last sweep. */
  private wasted = 0;
  private proposals = 0;
  private steps = 0;
  /** In this step. */
  private rejected = 0;

  constructor(
    private readonly process: Process,
    private readonly bounds: Weights,
    private readonly meter: Meter,
  ) {
    this.members = process.members();
    this.guard = process.book && new Guard(process.book, meter);
    this.closest = new Float64Array(process.size);
    this.seen = new Int32Array(process.size);
  }

  draw(random: Random): Draw {
    const { process, members, guard } = this;
    const rows: number[] = [];
    while (rows.length < process.k) {
      this.restoreBounds();
      const position = this.step(random, process.k - rows.length);
      if (position < 0) break;
      const row = process.rowAt(position);
      this.retire(position);
      guard?.take(row);
      if (rows.push(row) < process.k) members.push([row]);
    }
    return settled(process.problem, rows, process.k, guard);
  }

  /** −1 if no allowed item has any weight. */
  private step(random: Random, stepsLeft: number): number {
    const { process, bounds, guard } = this;
    this.steps++;
    this.rejected = 0;
    for (let rescaled = 0; ; ) {
      if (bounds.faded) {
        // The heaviest bounds are falling one by one, each by more than float64 spans.
        if (++rescaled === 3) this.sweep(-Infinity);
        this.meter(loopCost(10 * process.size));
        if (!bounds.rescale()) return -1;
      }
      const position = bounds.draw(random);
      const least = bounds.logs[position] + Math.log(random());
      this.proposals++;
      const seconds = this.catchUp(position, least);
      if (bounds.logs[position] >= least && bounds.logs[position] > -Infinity) {
        const verdict = guard?.judge(process.rowAt(position)) ?? 'yes';
        if (verdict === 'yes') return position;
        if (verdict === 'never') this.retire(position);
        else {
          bounds.set(position, -Infinity);
          this.postponed.push(position);
        }
      } else this.noteWaste(seconds, stepsLeft);
    }
  }

  /** Compares an item with the members that it has not seen, until its bound is below `least`. Returns the cost. */
  private catchUp(position: number, least: number): number {
    const { process, members, seen, bounds } = this;
    const { plainSimilarity } = process.problem;
    let seconds = PROPOSAL_SECONDS;
    this.meter(seconds);
    if (Math.max(seen[position], this.first) >= members.size) return seconds;
    scratch(() => {
      const item = compared(plainSimilarity, Int32Array.of(process.rowAt(position)));
      for (let from = Math.max(seen[position], this.first); from < members.size && bounds.logs[position] >= least; ) {
        const to = Math.min(members.size, from + BLOCK);
        const cost = blockCost(1, ALONE * (to - from), plainSimilarity.dimensions);
        this.meter(cost);
        seconds += cost;
        this.lower(position, members.closestTo(item, from, to), to);
        from = to;
      }
    });
    return seconds;
  }

  /** Once rejections have cost as much as a sweep would, sweeps the items that are likely to be proposed. */
  private noteWaste(seconds: number, stepsLeft: number): void {
    const { size, problem } = this.process;
    this.wasted += seconds;
    this.rejected++;
    const perStep = Math.max(this.rejected, this.proposals / this.steps);
    const expected = this.first > 0 ? perStep : stepsLeft * perStep;
    const loading = SWEPT_SECONDS + blockCost(1, 0, problem.plainSimilarity.dimensions);
    const overhead = 3 * PROPOSAL_SECONDS + loopCost(2 * size) + loading * Math.min(size, expected);
    if (this.wasted < overhead || this.bounds.faded) return;
    // An item is worth sweeping if its chance of a proposal is above the ratio of the two costs.
    const saving = (seconds + loading) / (loading + (seconds - PROPOSAL_SECONDS) / ALONE);
    this.sweep(this.bounds.logTotal - Math.log(saving * expected));
  }

  /** Compares every item whose bound is above `cutoff` with the members, by matrix products, until it is below. */
  private sweep(cutoff: number): void {
    const { process, seen, first } = this;
    const { logs } = this.bounds;
    const members = this.members.size;
    this.wasted = this.proposals = 0;
    this.steps = 1;
    this.meter(loopCost(2 * process.size));
    // An item waits for the block of members that holds the first one it has not seen.
    const waiting: number[][] = [];
    const enqueue = (position: number): void => {
      const from = Math.max(seen[position], first);
      const block = Math.floor(from / BLOCK);
      if (from < members && !waiting[block]?.push(position)) waiting[block] = [position];
    };
    for (let position = 0; position < logs.length; position++) if (logs[position] > cutoff) enqueue(position);
    for (let block = 0; block < waiting.length; block++) {
      const queue = waiting[block] ?? [];
      if (members > BLOCK) queue.sort((a, b) => seen[a] - seen[b]);
      for (let start = 0; start < queue.length; start += SWEPT) {
        const positions = queue.slice(start, start + SWEPT);
        scratch(() => this.lowerAll(positions, Math.min(members, (block + 1) * BLOCK)));
        for (const position of positions) if (logs[position] > cutoff) enqueue(position);
      }
    }
  }

  private lowerAll(positions: number[], to: number): void {
    const { process, seen } = this;
    const { plainSimilarity } = process.problem;
    const count = positions.length;
    const rows = new Int32Array(count);
    let from = to;
    for (let i = 0; i < count; i++) {
      rows[i] = process.rowAt(positions[i]);
      from = Math.min(from, Math.max(seen[positions[i]], this.first));
    }
    this.meter(count * SWEPT_SECONDS + blockCost(count, to - from, plainSimilarity.dimensions));
    const { data } = this.members.compare(compared(plainSimilarity, rows), from, to);
    for (let i = 0; i < count; i++) {
      let closest = 0;
      for (let at = i; at < data.length; at += count) if (data[at] > closest) closest = data[at];
      this.lower(positions[i], closest, to);
    }
  }

  private lower(position: number, closest: number, seen: number): void {
    if (this.process.reach < Infinity && this.seen[position] === 0) this.lowered.push(position);
    this.seen[position] = seen;
    if (closest <= this.closest[position]) return;
    this.closest[position] = closest;
    this.bounds.set(position, this.process.logWeight(position, closest));
  }

  private retire(position: number): void {
    this.seen[position] = RETIRED;
    this.bounds.set(position, -Infinity);
  }

  /** Raises the bounds that the last step made too low for this one. */
  private restoreBounds(): void {
    const { process, bounds, closest, seen } = this;
    for (const position of this.postponed) bounds.set(position, process.logWeight(position, closest[position]));
    this.postponed = [];
    const first = Math.max(0, this.members.size - process.reach);
    if (first === this.first) return;
    this.first = first;
    for (const position of this.lowered) {
      if (seen[position] === RETIRED) continue;
      closest[position] = seen[position] = 0;
      bounds.set(position, process.logMasses[position]);
    }
    this.lowered = [];
  }
}
