// deploy/haproxy.cfg under a real HAProxy. Only its addresses are changed, and the checks are made quicker.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { test as anyTest, expect, onTestFinished } from 'vitest';
import { tempFolder } from '../datasets/support.js';
import { eventually } from './support/cluster.js';

const test = anyTest.skipIf(spawnSync('haproxy', ['-v']).error && !process.env.CI);

/** Answers probes as told, keeps requests for /slow waiting, and answers others with its name. */
async function startReplica(name) {
  const replica = { probe: (response) => response.end(), waiting: [], port: 0 };
  const server = createServer((incoming, response) => {
    if (incoming.url === '/readyz') replica.probe(response);
    else if (incoming.url === '/slow') replica.waiting.push(response);
    else response.end(JSON.stringify({ name, client: incoming.headers['x-forwarded-for'] }));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  replica.port = server.address().port;
  return replica;
}

async function startBalancer() {
  const replicas = { 'replica-1': await startReplica('replica-1'), 'replica-2': await startReplica('replica-2') };
  const spare = createServer();
  await once(spare.listen(0, '127.0.0.1'), 'listening');
  const { port } = spare.address();
  await once(spare.close(), 'close');
  const path = join(tempFolder(), 'haproxy.cfg');
  const config = readFileSync(new URL('../../deploy/haproxy.cfg', import.meta.url), 'utf8')
    .replace('bind :8080', `bind 127.0.0.1:${port}`)
    .replace(/(replica-\d):8080/g, (_, name) => `127.0.0.1:${replicas[name].port}`)
    .replace(' resolvers containers init-addr none', '')
    .replace(/resolvers containers\s+parse-resolv-conf/, '')
    .replace('maxconn 4096', 'maxconn 64')
    .replace('inter 1s', 'inter 250ms');
  writeFileSync(path, config);
  const haproxy = spawn('haproxy', ['-db', '-f', path], { stdio: 'ignore' });
  onTestFinished(() => void haproxy.kill('SIGKILL'));

  const send = (path, headers = {}) => request(`http://127.0.0.1:${port}${path}`, { agent: false, headers }).end();
  const ask = async (headers?) => JSON.parse(await text((await once(send('/', headers), 'response'))[0]));
  await eventually(ask);
  /** A request that one of the replicas is working on. */
  async function slowRequest() {
    const sent = send('/slow');
    const outcome = once(sent, 'response').then(
      ([response]) => response.statusCode,
      () => 'cut off',
    );
    const busy = () => Object.entries(replicas).find(([, { waiting }]) => waiting.length > 0);
    await eventually(() => expect(busy()).toBeDefined());
    const [name, replica] = busy();
    return { sent, outcome, name, replica, response: replica.waiting[0] };
  }
  return { ask, slowRequest };
}

/** Answers probes with `answer`, and resolves when `count` have been answered. */
function answerProbes(replica, count, answer) {
  let left = count;
  return new Promise<void>((resolve) => {
    replica.probe = (response) => {
      if (left-- === 0) resolve();
      answer(response);
    };
  });
}

test("a replica learns the client's true address, and that the client has left", async () => {
  const { ask, slowRequest } = await startBalancer();
  expect((await ask({ 'x-forwarded-for': '127.9.9.9' })).client).toBe('127.0.0.1');
  const { sent, response } = await slowRequest();
  sent.destroy();
  await eventually(() => expect(response.destroyed).toBe(true));
});

test('a draining replica gets no new request, and finishes those that it has', async () => {
  const { ask, slowRequest } = await startBalancer();
  const { name, replica, response, outcome } = await slowRequest();
  await answerProbes(replica, 4, (probe) => probe.writeHead(503).end());
  response.end();
  expect(await outcome).toBe(200);
  for (let i = 0; i < 6; i++) expect((await ask()).name).not.toBe(name);

  replica.probe = (probe) => probe.end();
  await eventually(async () => expect((await ask()).name).toBe(name));
});

test('a slow replica keeps its requests, and a frozen one loses them', async () => {
  const { slowRequest } = await startBalancer();
  const { replica, response, outcome } = await slowRequest();
  await answerProbes(replica, 3, (probe) => setTimeout(() => probe.end(), 1200));
  expect(response.destroyed).toBe(false);
  replica.probe = () => {};
  expect(await outcome).not.toBe(200);
});
