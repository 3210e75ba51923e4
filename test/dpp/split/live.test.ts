import { describe, expect, it } from 'vitest';
import { cachingHost, gaussians } from '../../support/catalogue.js';
import { enumerate, expectLaw, similarityOf } from '../../support/law.js';
import { splitSlates, withCoordinates } from './support.js';

const rbf = { bandwidth: 2 };

describe('the split k-DPP after changes', () => {
  const [vectors, added] = [gaussians(8, 3), gaussians(4, 3, 2)];
  const metadata = vectors.map((_, row) => ({ keep: row !== 1 }));
  const dataset = withCoordinates(vectors, { ...rbf, metadata }, { landmarks: [0, 3, 5, 6] });
  dataset.remove(3);
  dataset.put(0, added[0], { quality: 1.5, metadata: { keep: true } });
  dataset.put(8, added[1], { quality: 0.7, metadata: { keep: true } });
  dataset.put(9, added[2], { metadata: { keep: false } });
  dataset.put(10, added[3], { quality: 3, metadata: { keep: true } });
  dataset.remove(10);

  it.each([{ k: 4 }, { k: 3, filter: { keep: true } }, { k: 4, include: [9], exclude: [8], filter: { keep: true } }])(
    '%o',
    (request) => {
      const { ids, vectors, quality, metadata } = dataset.present();
      const admitted = (at) => (!request.filter || metadata[at].keep) && !request.exclude?.includes(ids[at]);
      const law = enumerate(similarityOf(vectors, rbf), {
        k: request.k,
        logWeights: quality.map((q) => 2 * Math.log(q)),
        among: [...ids.keys()].filter(admitted),
        include: request.include?.map((id) => ids.indexOf(id)),
      });
      expectLaw(
        splitSlates(dataset, request, 2500).map((slate) => slate.map((id) => ids.indexOf(id))),
        law,
      );
    },
  );
});

describe('a few prototypes, repeated unevenly, with a tail of many blocks', () => {
  const prototypes = gaussians(8, 4, 3);
  const kinds = [3000, 2500, 1500, 700, 200, 90, 10].flatMap((count, kind) => Array(count).fill(kind));
  const metadataOf = (id) => ({ third: (id + (kinds[id] === 0 ? 0 : 1)) % (2 + (kinds[id] % 3)) === 0 });
  const dataset = withCoordinates(
    kinds.map((kind) => prototypes[kind]),
    { ...rbf, metadata: kinds.map((_, id) => metadataOf(id)) },
    { landmarks: [0, 3000, 5500, 7000, 7800], shardSize: 2048 },
  );
  const removed = new Set();

  function expectKinds(request) {
    const counts = prototypes.map(() => 0);
    kinds.forEach((kind, id) => {
      if (!removed.has(id) && (!request.filter || metadataOf(id).third === request.filter.third)) counts[kind]++;
    });
    const slates = splitSlates(dataset, request, 2000);
    expect(slates.flat().filter((id) => removed.has(id))).toEqual([]);
    expectLaw(
      slates.map((slate) => slate.map((id) => kinds[id])),
      enumerate(similarityOf(prototypes, rbf), { k: request.k, logWeights: counts.map(Math.log) }),
    );
  }

  it('as prepared', () => expectKinds({ k: 4 }));

  it('after thousands of changes, with and without filters', () => {
    for (let change = 0; change < 2400; change++) {
      const id = kinds.push(change % 3 ? 7 : 6) - 1;
      dataset.put(id, prototypes[kinds[id]], { metadata: metadataOf(id) });
      const gone = change % 10 ? change : id;
      dataset.remove(gone);
      removed.add(gone);
      // Earlier revisions leave their memos behind.
      if (change % 700 === 0) splitSlates(dataset, { k: 3, filter: { third: true } }, 1);
    }
    for (const filter of [undefined, { third: true }, { third: false }]) expectKinds({ k: 3, filter });
  });

  it('gives the same slates whatever is cached', () => {
    const request = { k: 3, filter: { third: true } };
    expect(splitSlates({ ...dataset, host: cachingHost() }, request, 20)).toEqual(splitSlates(dataset, request, 20));
  });
});
