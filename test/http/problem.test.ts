import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { DppError, ERROR_STATUS } from '../../src/errors.js';
import { problem } from '../../src/http/schemas/responses.js';
import { startApp, type TestApp } from '../support/app.js';

let server: TestApp;
beforeAll(async () => {
  server = await startApp();
});
afterAll(() => server.close());

function failWith(error) {
  vi.spyOn(server.datasets, 'list').mockRejectedValueOnce(error);
  return server.get('/datasets');
}

test.each(Object.entries(ERROR_STATUS))('%s is a %i problem', async (code, status) => {
  const response = await failWith(new DppError(code, 'Why.', { largestK: 0 }));
  expect(response.status).toBe(status);
  expect(problem.parse(response.body)).toMatchObject({ status, code, detail: 'Why.', largestK: 0 });
  const retried = ['dataset_not_ready', 'rate_limited', 'overloaded'].includes(code);
  expect(response.headers['retry-after']).toBe(retried ? '1' : undefined);
});

test('Retry-After is in whole seconds, rounded up', async () => {
  const { headers } = await failWith(new DppError('overloaded', 'Busy.', { retryAfter: 2.1 }));
  expect(headers['retry-after']).toBe('3');
});

test('an unexpected error is logged, and its message is kept from the client', async () => {
  const { status, body } = await failWith(new Error('secret place'));
  expect([status, body.code]).toEqual([500, 'internal_error']);
  expect(body.detail).not.toContain('secret');
  expect(body.detail).toContain(server.logs.find(({ err }) => err?.message === 'secret place').reqId);
});

test('an unknown route is a problem too', async () => {
  const { status, body } = await server.request('POST', '/datasets/a?x=1', 'not json');
  expect([status, body.code]).toEqual([404, 'route_not_found']);
  expect(body.detail).toContain('POST /datasets/a.');
});

test('so is a URL too long for the HTTP parser', async () => {
  const response = await fetch(`${await server.listen()}/sample?dataset=${'a'.repeat(20_000)}`);
  expect(problem.parse(await response.json())).toMatchObject({ status: response.status, code: 'too_large' });
});

test('and a path that cannot be decoded', async () => {
  const response = await fetch(`${await server.listen()}/datasets/%E9`);
  expect(problem.parse(await response.json())).toMatchObject({ status: response.status, code: 'invalid_request' });
});
