// Rules for the methods that choose one item at a time. An item is passed over if it breaks a rule, or if the slate
// could not be completed after it. A completion is kept in hand, so the choice does not run into a dead end.
import { DppError } from '../../../errors.js';
import { scratch } from '../../../linalg/workspace.js';
import type { Problem, Rules } from '../../problem.js';
import type { Meter } from '../../work/meter.js';
import { Completer } from './completion.js';
import { Tally } from './tally.js';

/** `never` holds for the rest of this slate, and `not now` for this place alone. */
export type Verdict = 'yes' | 'never' | 'not now';

/** Up to this k, places are kept for the whole slate, and beyond it for the `atLeast` rules alone. */
const MOST_FORESEEN = 50;
/** Items that a search may look at: the one that decides whether to refuse, and each of those during a draw. */
const FIRST_EFFORT = 100_000;
const EFFORT = 1000;

/** The refusal of rules that no slate of k items obeys. `room` is the most that one was found to hold. */
export class Unsatisfiable extends DppError {
  constructor(
    detail: string,
    readonly room?: number,
  ) {
    super('rules_unsatisfiable', detail);
  }
}

const moreItems = ({ pool }: Problem): string => (pool ? `raise pool from ${pool}` : 'offer more items');

export function tooFewObey(problem: Problem, rule: string | null, k: number, room: number): Unsatisfiable {
  const { pinned } = problem;
  const [asked, found] = [k + pinned.length, room + pinned.length];
  return new Unsatisfiable(
    `No slate of ${asked} items was found that obeys ${rule ?? 'the rules'}; the longest had ${found}. ` +
      `Loosen the rule, ${moreItems(problem)}, or set shortfall to truncate.`,
    room,
  );
}

export function unmetRule(problem: Problem, rule: string | null, obstacle: string | null = null): Unsatisfiable {
  const also = obstacle ? ` together with ${obstacle}` : '';
  return new Unsatisfiable(
    `No slate was found that meets ${rule}${also}: too few of the items to choose from pass its filter, or the ` +
      `slate has too few places. Loosen the rule, or ${moreItems(problem)}.`,
  );
}

/** A problem's rules, known to leave some slate. Making it refuses those that do not. */
export class Rulebook {
  readonly completer: Completer;
  readonly completion: number[];

  /** With `whole`, a slate of fewer than k items does not count. */
  constructor(
    readonly problem: Problem,
    readonly rules: Rules,
    readonly k: number,
    whole = !problem.truncate && k <= MOST_FORESEEN,
  ) {
    const completer = new Completer(problem, rules, { k, whole });
    this.completer = completer;
    this.completion = scratch(() => {
      const tally = new Tally(problem, rules, k, (seconds) => problem.budget.spend(seconds, 'Checking the rules'));
      const found = completer.complete(tally, [], FIRST_EFFORT);
      if (found) return found;
      if (completer.longest >= 0) throw tooFewObey(problem, completer.obstacle, k, completer.longest);
      const unmet = rules.atLeast.filter((_, at) => tally.lacking[at] > 0).map(({ rule }) => rule);
      throw unmetRule(problem, unmet.join(' and '), completer.obstacle);
    });
  }
}

export function rulebookOf(problem: Problem, k: number): Rulebook | null {
  return problem.rules && new Rulebook(problem, problem.rules, k);
}

/** Keeps one slate within its rules. It lives as long as the `scratch` it was made in. */
export class Guard {
  readonly tally: Tally;
  /** The rule that last barred an item; null if none has. */
  obstacle: string | null = null;
  private completion: number[];
  private allowed: { row: number; completion: number[] } | null = null;

  constructor(
    private readonly book: Rulebook,
    meter: Meter,
  ) {
    this.tally = new Tally(book.problem, book.rules, book.k, meter);
    this.completion = book.completion;
  }

  judge(row: number): Verdict {
    const { tally, book } = this;
    const breach = tally.breach(row);
    if (breach) {
      this.obstacle = breach;
      return 'never';
    }
    let completion: number[] | null = this.completion;
    if (completion.length > 0) {
      tally.push(row);
      completion = book.completer.complete(tally, completion, EFFORT);
      tally.rewind(tally.rows.length - 1);
    }
    if (completion) {
      this.allowed = { row, completion };
      return 'yes';
    }
    this.obstacle ??= tally.unmet() ?? 'the rules';
    return book.completer.gaveUp ? 'not now' : 'never';
  }

  /** Adds the item if it is allowed. */
  take(row: number): boolean {
    if (this.allowed?.row !== row) this.judge(row);
    if (this.allowed?.row !== row) return false;
    this.completion = this.allowed.completion;
    this.allowed = null;
    this.tally.push(row);
    return true;
  }
}
