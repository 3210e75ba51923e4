import { scratch } from '../../../linalg/workspace.js';
import { ALONE, compared, Members } from '../../kernel/likeness.js';
import type { Problem, Rules } from '../../problem.js';
import { blockCost } from '../../work/cost.js';
import type { Meter } from '../../work/meter.js';

/** Predicted seconds to count one item, and the fixed part of comparing it with the others. */
export const COUNTING = 1e-7;
const COMPARING = 3e-6;

/** What a slate has used of its rules so far. It begins with the pinned items, and lives as long as its `scratch`. */
export class Tally {
  /** The items after the pinned ones. */
  readonly rows: number[] = [];
  /** How many more items each `atLeast` needs; 0 or less once it is met. */
  readonly lacking: number[];
  private readonly held = new Set<number>();
  private readonly counts: number[] = [];
  private readonly members: Members | null;

  constructor(
    private readonly problem: Problem,
    private readonly rules: Rules,
    capacity: number,
    private readonly meter: Meter,
  ) {
    const { plainSimilarity, pinned, unlike } = problem;
    this.lacking = rules.atLeast.map(({ count }) => count);
    for (const row of pinned) this.count(row, 1);
    const before = [...unlike.map(({ row }) => row), ...pinned];
    this.members = rules.maxSimilarity < 1 ? new Members(plainSimilarity, before.length + capacity) : null;
    this.members?.push(before);
  }

  has(row: number): boolean {
    return this.held.has(row);
  }

  /** The name of a rule that adding this item would break. */
  breach(row: number): string | null {
    const { rules, members, counts } = this;
    this.meter(COUNTING);
    for (const group of rules.groupsOf(row)) if ((counts[group.index] ?? 0) >= group.most) return group.rule;
    if (!members?.size) return null;
    const { plainSimilarity } = this.problem;
    this.meter(COMPARING + blockCost(1, ALONE * members.size, plainSimilarity.dimensions));
    const closest = scratch(() => members.closestTo(compared(plainSimilarity, Int32Array.of(row)), 0, members.size));
    return closest > rules.maxSimilarity ? 'rules.maxSimilarity' : null;
  }

  /** The name of an `atLeast` that is not met yet. */
  unmet(): string | null {
    return this.rules.atLeast.find((_, at) => this.lacking[at] > 0)?.rule ?? null;
  }

  push(row: number): void {
    this.rows.push(row);
    this.held.add(row);
    this.count(row, 1);
    this.members?.push([row]);
  }

  /** Takes back all but the first `size` items. */
  rewind(size: number): void {
    for (const row of this.rows.splice(size)) {
      this.held.delete(row);
      this.count(row, -1);
      if (this.members) this.members.size--;
    }
  }

  private count(row: number, change: number): void {
    const { rules, counts, lacking } = this;
    for (const { index } of rules.groupsOf(row)) counts[index] = (counts[index] ?? 0) + change;
    const mask = lacking.length > 0 ? rules.maskOf(row) : 0;
    for (let at = 0; at < lacking.length; at++) if ((mask >> at) & 1) lacking[at] -= change;
  }
}

/** The name of a rule that a whole slate breaks. `rows` are its items after the pinned ones. */
export function brokenRule(problem: Problem, rules: Rules, rows: number[], meter: Meter): string | null {
  return scratch(() => {
    const tally = new Tally(problem, rules, rows.length, meter);
    for (const row of rows) {
      const rule = tally.breach(row);
      if (rule) return rule;
      tally.push(row);
    }
    return tally.unmet();
  });
}
