import { expect, test } from 'vitest';
import { describeRecord } from '../../src/datasets/describe.js';
import { withFailure, withUpload } from '../../src/datasets/uploads/transitions.js';

const upload = (id: string) => withUpload('shop', { id, options: {}, count: 1, dimensions: 1, warnings: [] });
const failure = (id: string) => withFailure(id, { code: 'invalid_kernel', detail: id });

test.each([
  ['first', 'second'],
  ['second', 'first'],
])("the latest upload's failure is described when the %s fails before the %s", (...order) => {
  const changes = [upload('first'), upload('second'), ...order.map(failure)];
  const record = changes.reduce((before, change) => change(before), undefined);
  expect(describeRecord(record, { journals: { head: () => undefined } })).toMatchObject({
    status: 'failed',
    version: 2,
    error: { detail: 'second' },
  });
});
