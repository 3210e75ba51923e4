// The choice among strategies. It rests on predicted costs alone, never on a clock or on what is cached.
import { isExact } from '../options.js';
import { availableItems, type Problem, typicalSize } from '../problem.js';
import type { Offer, Plan } from '../strategy.js';
import { type Decline, isDecline, rankDecline } from '../work/decline.js';
import { STRATEGIES } from './strategies.js';

/** What one strategy said of a problem, brought up to date if its offer was built. */
export interface Bid {
  strategy: string;
  /** For the whole request, with its share of a cached set-up. */
  seconds?: number;
  reason?: string;
}

export interface Decision {
  plan: Plan;
  /** Predicted seconds to draw one slate and write it into the answer. */
  perSlate: number;
  chosen: Bid;
  /** One for each strategy, the chosen one too. */
  bids: Bid[];
}

/** Once a plan is built, a tentative offer is built too only if it promises to be this many times cheaper. */
const DOUBT = 10;
/** For a huge slate, a guess that is this many times the work limit is believed: pilot trials would take too long. */
const HOPELESS = 10;
const OTHER_METHOD: Decline = { reason: 'It serves another method.' };

interface Survey {
  bids: Bid[];
  /** Cheapest first. */
  offers: { offer: Offer; bid: Bid; seconds: number }[];
  declines: Decline[];
}

/** Asks every strategy, and builds nothing. */
export function survey(problem: Problem): Survey {
  const { count, method, size, pinned, mostWritten } = problem;
  if ('k' in size && count * (size.k + pinned.length) > mostWritten) {
    const reason = `An answer may hold ${mostWritten} items in all.`;
    return { bids: [], offers: [], declines: [{ reason, tooExpensive: true }] };
  }
  const offers = [];
  const declines = [];
  const bids: Bid[] = [];
  for (const { name, methods, offer: ask } of STRATEGIES) {
    if (!methods.includes(method)) {
      bids.push({ strategy: name, reason: OTHER_METHOD.reason });
      continue;
    }
    const offer = ask(problem);
    if (isDecline(offer)) {
      declines.push(offer);
      bids.push({ strategy: name, reason: offer.reason });
      continue;
    }
    const seconds = count * (offer.setUp / Math.max(count, offer.sharedBy ?? 0) + offer.perSlate);
    const bid = { strategy: name, seconds };
    bids.push(bid);
    offers.push({ offer, bid, seconds });
  }
  return { bids, declines, offers: offers.sort((a, b) => a.seconds - b.seconds) };
}

/** Builds the cheapest offer, and the next ones for as long as they promise better than what has been built. */
export function cheapest(problem: Problem): Decision | Decline {
  const { size, count } = problem;
  const available = availableItems(problem);
  if (!('logAlpha' in size) && typicalSize(size) > available) return rankDecline(available);
  if (isHuge(problem) && isExact(problem.method)) {
    const room = problem.similarity.mostRank - problem.include.length;
    if (typicalSize(size) > room) return rankDecline(room);
  }

  const { bids, offers, declines } = survey(problem);
  let best: Decision | undefined;
  const failed: Decline[] = [];
  for (const { offer, bid, seconds } of offers) {
    if (best && seconds * (offer.tentative ? DOUBT : 1) >= count * best.plan.perSlate) continue;
    const built = build(problem, offer);
    if (isDecline(built)) {
      if (built.rank !== undefined && !best) return built;
      failed.push(built);
      Object.assign(bid, { seconds: undefined, reason: built.reason });
      continue;
    }
    const { plan, perSlate } = built;
    bid.seconds = seconds + count * (plan.perSlate - offer.perSlate);
    if (!best || plan.perSlate < best.plan.perSlate) best = { plan, perSlate, chosen: bid, bids };
  }
  return best ?? [...failed, ...declines].find(({ tooExpensive }) => tooExpensive) ?? failed[0] ?? OTHER_METHOD;
}

function isHuge({ size, mostItems }: Problem): boolean {
  return typicalSize(size) > mostItems + 1;
}

function build(problem: Problem, offer: Offer): Pick<Decision, 'plan' | 'perSlate'> | Decline {
  const { budget, count } = problem;
  const drawing = count > 1 ? `Drawing ${count} slates` : 'Drawing this slate';
  const seconds = offer.setUp + count * offer.perSlate;
  const believed = !offer.tentative || (isHuge(problem) && !budget.affords(seconds / HOPELESS));
  const plan = (believed ? budget.check(seconds, drawing) : null) ?? offer.build();
  if (isDecline(plan)) return plan;
  const perSlate = slateSeconds(problem, plan);
  return budget.check(count * perSlate, drawing) ?? { plan, perSlate };
}

export function slateSeconds({ size, pinned, itemSeconds, needsProbabilities }: Problem, plan: Plan): number {
  const items = pinned.length + (plan.meanSize ?? typicalSize(size));
  return plan.perSlate + (needsProbabilities ? (plan.probabilities?.perSlate ?? 0) : 0) + (items + 1) * itemSeconds;
}
