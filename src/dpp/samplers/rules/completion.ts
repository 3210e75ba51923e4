// Whether a slate can still be completed under its rules. That is NP-hard, so the search is a bounded backtracking.
import { shareable } from '../../numbers/shared.js';
import { type Problem, type Rules, rowsIn } from '../../problem.js';
import type { Tally } from './tally.js';

/** The ground set's items that pass just these `atLeast` filters, a bit for each. */
interface Kind {
  mask: number;
  rows: Int32Array;
}

/** What a completion must reach. */
export interface Goal {
  k: number;
  /** It must have all k items, and not only those that the `atLeast` rules need. */
  whole: boolean;
}

/** A comparison of vectors takes about as long as counting so many items. */
const COMPARISON_LOOKS = 5;

function bitCount(mask: number): number {
  return mask && (mask & 1) + bitCount(mask >> 1);
}

/** Those that serve most rules come first. */
function kindsOf({ ground, budget }: Problem, rules: Rules): Kind[] {
  const all = rowsIn(ground);
  if (rules.atLeast.length === 0) return [{ mask: 0, rows: all }];
  return budget.remember(ground.key && `${ground.key} kinds ${rules.key}`, () => {
    budget.spend(all.length * rules.readSeconds, `Testing ${all.length} items against rules.atLeast`);
    const lists = new Map<number, number[]>();
    all.forEach((row, at) => {
      if (at % 1024 === 0) budget.host.beforeWork(0);
      const mask = rules.maskOf(row);
      if (!lists.get(mask)?.push(row)) lists.set(mask, [row]);
    });
    const kinds = Array.from(lists, ([mask, list]) => {
      const rows = shareable<Int32Array>(Int32Array, list.length);
      rows.set(list);
      return { mask, rows };
    });
    return kinds.sort((a, b) => bitCount(b.mask) - bitCount(a.mask) || a.rows.length - b.rows.length);
  });
}

/** Searches depend only on the tally, the hints and the limit, so the same slate always gets the same answer. */
export class Completer {
  /** The last search was cut short, so its failure proves nothing. */
  gaveUp = false;
  /** The rule that last stood in a search's way. */
  obstacle: string | null = null;
  /** The most items that any search has held with every `atLeast` met. */
  longest = -1;
  private readonly kinds: Kind[];
  private readonly looksEach: number;
  private looks = 0;

  constructor(
    private readonly problem: Problem,
    private readonly rules: Rules,
    private readonly goal: Goal,
  ) {
    this.kinds = goal.whole || rules.atLeast.length > 0 ? kindsOf(problem, rules) : [];
    this.looksEach = rules.maxSimilarity < 1 ? COMPARISON_LOOKS : 1;
  }

  /**
   * Items that would complete the tally's slate, or null. `hints` are tried first. Besides one pass over the items,
   * the search may look at `effort` of them. The tally is left as it was.
   */
  complete(tally: Tally, hints: number[], effort: number): number[] | null {
    const { length } = tally.rows;
    const search = (first: number[]): number[] | null => {
      this.gaveUp = false;
      this.looks = effort + this.looksEach * (this.problem.ground.shape.size + this.goal.k);
      for (const row of first) if (this.wants(tally, row) && !tally.breach(row)) tally.push(row);
      const found = this.extend(tally, new Int32Array(this.kinds.length), new Set()) ? tally.rows.slice(length) : null;
      tally.rewind(length);
      return found;
    };
    return (hints.length > 0 ? search(hints) : null) ?? search([]);
  }

  private wants(tally: Tally, row: number): boolean {
    if (tally.has(row) || tally.rows.length === this.goal.k) return false;
    return this.goal.whole || (this.rules.maskOf(row) & openMask(tally)) !== 0;
  }

  /** `cursors` skip each kind's items that were tried higher up, and `failed` those that are just like one. */
  private extend(tally: Tally, cursors: Int32Array, failed: Set<string>): boolean {
    const { rules, kinds, goal } = this;
    const { length } = tally.rows;
    const open = openMask(tally);
    if (open === 0) {
      this.longest = Math.max(this.longest, length);
      if (!goal.whole || length === goal.k) return true;
    } else if (!this.hasPlaces(tally, open)) return false;

    const needed = open & -open;
    const added: string[] = [];
    const compares = rules.maxSimilarity < 1;
    for (let at = 0; at < kinds.length; at++) {
      const { mask, rows } = kinds[at];
      while ((mask & needed) === needed && cursors[at] < rows.length) {
        const row = rows[cursors[at]++];
        this.looks -= this.looksEach;
        this.gaveUp = this.looks < 0;
        if (this.gaveUp) return false;
        if (tally.has(row) || this.problem.restriction?.rows.has(row)) continue;
        const breach = tally.breach(row);
        this.obstacle = breach ?? this.obstacle;
        if (breach || (failed.size > 0 && failed.has(this.signature(mask, row)))) continue;
        tally.push(row);
        if (this.extend(tally, cursors.slice(), failed)) return true;
        tally.rewind(length);
        if (compares) continue;
        added.push(this.signature(mask, row));
        failed.add(added[added.length - 1]);
        if (!rules.capped) cursors[at] = rows.length;
      }
    }
    for (const signature of added) failed.delete(signature);
    return false;
  }

  private signature(mask: number, row: number): string {
    return `${mask} ${this.rules.groupsOf(row).map(({ index }) => index)}`;
  }

  /** A quick necessary condition: the places left could hold what is lacking, if the most useful items filled them. */
  private hasPlaces({ rows, lacking }: Tally, open: number): boolean {
    const places = this.goal.k - rows.length;
    const total = lacking.reduce((sum, count) => sum + Math.max(0, count), 0);
    if (total <= places) return true;
    return Math.max(...lacking) <= places && this.kinds.some(({ mask }) => bitCount(mask & open) * places >= total);
  }
}

function openMask({ lacking }: Tally): number {
  return lacking.reduce((mask, count, at) => (count > 0 ? mask | (1 << at) : mask), 0);
}
