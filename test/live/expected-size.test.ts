// The mean size at the α that is answered, computed exactly from a linear kernel's covariance.
import { inverse, Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { meanSize } from '../../src/dpp/numbers/spectrum.js';
import { compileFilter } from '../../src/request/filter.js';
import { catalogue, gaussians } from '../support/catalogue.js';

const DIMENSIONS = 16;
const SIZE = 7;
const skewed = (count, seed) => gaussians(count, DIMENSIONS, seed).map((x) => x.map((value, j) => value * 0.8 ** j));
const vectors = skewed(20_000, 1);
const metadata = vectors.map(([x], row) => ({ price: row % 1000, x }));

function meanSizeOf(rows, included, alpha) {
  const identity = Matrix.eye(DIMENSIONS);
  let covariance = new Matrix(rows).transpose().mmul(new Matrix(rows));
  if (included.length > 0) {
    const a = new Matrix(included);
    const outside = Matrix.sub(
      identity,
      a
        .transpose()
        .mmul(inverse(a.mmul(a.transpose())))
        .mmul(a),
    );
    covariance = outside.mmul(covariance).mmul(outside);
  }
  return included.length + DIMENSIONS - inverse(covariance.mul(alpha).add(identity)).trace();
}

test.each([
  ['as it was prepared', {}, 0],
  ['after changes', {}, 3000],
  ['under a filter', { filter: { price: { $lt: 300 } } }, 0],
  ['under a filter on where the items lie', { filter: { x: { $gt: 0.5 } } }, 0],
  ['with included items', { include: [5998, 5999] }, 0],
  ['with included items, after changes', { include: [5998, 5999] }, 3000],
])('expectedSize is met within 3%% %s', (_name, fields, added) => {
  const shop = catalogue(vectors, { metadata, kernel: 'linear', landmarks: 10 });
  for (const [at, vector] of skewed(added, 2).entries())
    shop.put(
      vectors.length + at,
      vector.map((x) => 1.5 * x),
    );
  const { alpha, plan } = shop.sample({ ...fields, method: 'vfx', expectedSize: SIZE, explain: true });
  expect(plan.strategy).toBe(added || fields.filter ? 'vfx, live' : 'vfx');

  const present = shop.present();
  const { matches } = compileFilter(fields.filter ?? {});
  const rows = present.vectors.filter((_, at) => matches(present.metadata[at]));
  const size = meanSizeOf(rows, fields.include?.map((id) => vectors[id]) ?? [], alpha);
  expect(Math.abs(size / SIZE - 1)).toBeLessThan(0.03);
  // The state's own figure is far enough off for this test to need the correction.
  if (plan.strategy === 'vfx' && !fields.include)
    expect(meanSize(shop.prepared.state.spectrum, alpha) / SIZE).toBeGreaterThan(1.04);
});
