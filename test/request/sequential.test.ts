// `sequential` where enumeration cannot follow whole slates, and `evaluate`.
import { describe, expect, it } from 'vitest';
import { ask, cachingHost, catalogue, gaussians, refusal, rowsOf } from '../support/catalogue.js';
import { likeness } from '../support/context-law.js';
import { enumerate, expectLaw, logWeightsFor, similarityOf } from '../support/law.js';
import { evaluated } from './scenarios.js';

const points = gaussians(600, 3);
const similarity = similarityOf(points, { bandwidth: 1 });
const cloud = catalogue(points, { bandwidth: 1, landmarks: 8 });
const method = 'sequential';

/** Each item's chance at each step of a slate. */
function* stepLaws(slate, repulsion, window = Infinity) {
  const closest = points.map(() => 0);
  for (let at = 0; at < slate.length; at++) {
    if (at >= window) closest.fill(0);
    for (const row of slate.slice(at >= window ? at - window + 1 : Math.max(0, at - 1), at)) {
      for (let i = 0; i < closest.length; i++) closest[i] = Math.max(closest[i], likeness(similarity, i, row));
    }
    const weights = closest.map((c) => (1 - c * c) ** repulsion);
    for (const row of slate.slice(0, at)) weights[row] = 0;
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    yield weights.map((weight) => weight / total);
  }
}

it.each([
  [12, undefined],
  [2, undefined],
  [30, 80],
])('long slates follow the law at a repulsion of %d and a window of %s', (repulsion, window) => {
  const { samples } = cloud.sample({
    method,
    k: 150,
    count: window ? 6 : 20,
    repulsion,
    window,
    withProbabilities: true,
  });
  // Under the law, the total chance of the items that are less likely than the one drawn is uniform, once it is spread
  // over the drawn item's own chance.
  const noise = gaussians(3000, 1, 5).map(([x]) => (Math.abs(x) * 1e6) % 1);
  const deciles = [];
  for (const { items } of samples) {
    const slate = items.map(({ id }) => Number(id));
    let at = 0;
    for (const chances of stepLaws(slate, repulsion, window)) {
      const own = chances[slate[at]];
      expect(items[at++].stepProbability / own).toBeCloseTo(1, 6);
      const below = chances.reduce(
        (sum, chance, i) => sum + (chance < own || (chance === own && i < slate[at - 1]) ? chance : 0),
        0,
      );
      deciles.push([Math.floor(10 * (below + own * noise[deciles.length]))]);
    }
  }
  expectLaw(deciles, new Map(Array.from({ length: 10 }, (_, decile) => [String(decile), 0.1])));
});

it.each([1e6, 1e308])('a repulsion of %d takes the farthest item', (repulsion) => {
  const [slate] = cloud.slates({ method, k: 40, repulsion });
  for (let at = 10; at < slate.length; at++) {
    const closest = points.map((_, i) => Math.max(...slate.slice(0, at).map((row) => similarity[i][row])));
    expect(closest[slate[at]]).toBeCloseTo(Math.min(...closest), 3);
  }
});

it('can draw every item, whatever the rank', () => {
  const [slate] = catalogue(points, { kernel: 'cosine' }).slates({ method, k: 600 });
  expect(new Set(slate).size).toBe(600);
});

it('keeps each step with its item under another order', () => {
  const request = { method, k: 6, query: points[0], include: [5], withProbabilities: true };
  const [chosen] = cloud.sample(request).samples;
  const [shown] = cloud.sample({ ...request, order: 'score' }).samples;
  expect(shown.items.map(({ step }) => step)).not.toEqual([0, 1, 2, 3, 4, 5]);
  expect(shown.items.toSorted((a, b) => a.step - b.step)).toMatchObject(chosen.items);
  expect(shown.logProbability).toBe(chosen.logProbability);
});

it.each(['fill', 'truncate'])('has probabilities that add up to 1 under %s', (shortfall) => {
  const request = {
    method,
    k: 3,
    items: [
      [1, 0],
      [1, 0],
      [0, 1],
    ],
    kernel: 'cosine',
    shortfall,
  };
  const { samples } = ask(null, { ...request, count: 60, withProbabilities: true });
  const chances = new Map(
    rowsOf({ samples }).map((slate, at) => [String(slate), Math.exp(samples[at].logProbability)]),
  );
  expect([...chances.values()].reduce((sum, chance) => sum + chance, 0)).toBeCloseTo(1, 12);
  expect(evaluated(null, { ...request, slates: [[0, 1, 2]] }).slates[0].logProbability).toBeNull();
});

describe('evaluate', () => {
  const judged = (fields) => evaluated(cloud, { dataset: 'test', candidates: [0, 1, 2, 3, 4], k: 2, ...fields }).slates;

  it('gives null to a slate that is never drawn, and its items their own chances', () => {
    const slates = [[0, 1], [0], [0, 0], [0, 1, 2], [0, 4], [0, 9], [1, 2], [0, 'gone']];
    const results = judged({ slates, include: [0], exclude: [4], unknown: 'skip' });
    expect(results.map(({ logProbability }) => logProbability !== null)).toEqual(slates.map((_, at) => at === 0));
    expect(results[4].items.map((item) => item.inclusionProbability)).toEqual([1, 0]);
    expect(results[6].items[0].inclusionProbability).toBeCloseTo(Math.exp(results[0].logProbability), 9);
    expect(refusal(() => judged({ slates })).ids).toEqual(['gone']);
  });

  it('is right for slates that steep weights make very unlikely', () => {
    const scores = [5, 4, 2, 1, 0];
    const law = enumerate(similarity, {
      k: 2,
      among: [0, 1, 2, 3, 4],
      logWeights: logWeightsFor({ scores, diversity: 0.02 }),
    });
    const request = {
      candidates: scores.map((score, id) => ({ id, score })),
      slates: [
        [1, 0],
        [3, 4],
      ],
    };
    const logs = (diversity) => judged({ ...request, diversity }).map(({ logProbability }) => logProbability);
    expect(logs(0.02)).toEqual(['0,1', '3,4'].map((key) => expect.closeTo(Math.log(law.get(key)), 4)));
    expect(logs(0)).toEqual([0, null]);
  });

  it('takes items whose weights are below the range of float64', () => {
    const request = { candidates: [0, 1, 2, 3, 4].map((id) => ({ id, score: -id })), slates: [[0, 4]] };
    const [{ items, logProbability }] = judged({ ...request, diversity: 0.001 });
    expect(items.map((item) => item.inclusionProbability)).toEqual([expect.closeTo(1, 6), expect.closeTo(0, 9)]);
    // Three steps of 1/√2 standard deviations below the best slate, and the ratio of the two determinants.
    const volumes = (1 - similarity[0][4] ** 2) / (1 - similarity[0][1] ** 2);
    expect(logProbability).toBeCloseTo((-2 * 999 * 3) / Math.SQRT2 + Math.log(volumes), 4);
  });

  it('measures distances, for any method', () => {
    const long = points.slice(0, 300).map((_, row) => row);
    const distances = long.flatMap((a) => long.slice(0, a).map((b) => 1 - similarity[a][b]));
    const request = { method: 'greedy', slates: [long, [1]] };
    expect(refusal(() => judged(request)).detail).toMatch(/set withProbabilities to false/);
    expect(judged({ ...request, withProbabilities: false })).toMatchObject([
      {
        minDistance: expect.closeTo(Math.min(...distances), 9),
        meanDistance: expect.closeTo(distances.reduce((sum, value) => sum + value) / distances.length, 9),
      },
      { minDistance: null, meanDistance: null },
    ]);
  });
});

describe('a large k', () => {
  const vectors = gaussians(20_000, 8);
  const quality = vectors.map((_, row) => 1 + (row % 3) / 10);

  it.each([undefined, quality])('by greedy is refused before most of the work', (qualities) => {
    const dataset = catalogue(vectors, { quality: qualities, bandwidth: 2, landmarks: 8 });
    const host = cachingHost();
    const { code, detail } = refusal(() =>
      ask(dataset, { dataset: 'test', method: 'greedy', k: 1000 }, host, { workSeconds: 0.3 }),
    );
    expect([code, detail]).toEqual(['too_expensive', expect.stringMatching(/a k of/)]);
    expect(host.work).toBeLessThan(0.15);
  });

  it('by an exact method is refused at once, and sequential is advised', () => {
    const host = cachingHost();
    const dataset = catalogue(vectors, { bandwidth: 2, landmarks: 64 });
    const { detail } = refusal(() => ask(dataset, { dataset: 'test', k: 2000 }, host, { workSeconds: 2 }));
    expect(detail).toMatch(/method sequential/);
    expect(host.work).toBeLessThan(2);
    expect(new Set(dataset.slates({ k: 2000, method })[0]).size).toBe(2000);
  });
});
