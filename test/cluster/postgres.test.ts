import { expect, onTestFinished } from 'vitest';
import { Database } from '../../src/store/cluster/postgres/database.js';
import { SILENT } from '../../src/store/log.js';
import { eventually, clusterTest as test, useClusters } from './support/cluster.js';

const newCluster = useClusters();

function open(url) {
  const database = new Database(url, SILENT);
  onTestFinished(() => database.close());
  return database;
}

async function encrypted(database) {
  return (await database.query('select ssl from pg_stat_ssl where pid = pg_backend_pid()'))[0].ssl;
}

test('a URL without sslmode uses TLS where the server allows it, and one with it keeps its meaning', async () => {
  const cluster = await newCluster();
  const { postgres } = cluster;
  const url = cluster.env.DPP_DATABASE_URL;
  const longLived = open(url);
  expect(await encrypted(longLived)).toBe(false);
  await expect(cluster.store({ DPP_DATABASE_URL: `${url}_absent` })).rejects.toThrow('does not exist');

  await postgres.useTls('hostnossl');
  expect(await encrypted(open(url))).toBe(false);

  const certificate = await postgres.useTls('hostssl');
  await eventually(async () => expect(await encrypted(longLived)).toBe(true));
  await expect(cluster.store({ DPP_DATABASE_URL: `${url}?sslmode=disable` })).rejects.toThrow('no encryption');
  await expect(cluster.store({ DPP_DATABASE_URL: `${url}?sslmode=require` })).rejects.toThrow(
    /self.signed.*sslrootcert=.*sslmode=no-verify/,
  );
  for (const query of ['', `?sslmode=require&sslrootcert=${certificate}`, '?sslmode=no-verify']) {
    expect(await encrypted(open(url + query))).toBe(true);
  }
  await cluster.store();
  const listening = `select from pg_stat_activity where query like 'listen%'`;
  await eventually(async () => expect(await longLived.query(listening)).toHaveLength(1));

  await postgres.useTls('host');
  expect(await encrypted(open(url))).toBe(true);
});

test('a role that may not create schemas is told what to grant, and that is enough', async () => {
  const cluster = await newCluster();
  await cluster.sql(`create role modest login;
    create schema dpp authorization modest; create schema dpp_jobs authorization modest`);
  const url = cluster.env.DPP_DATABASE_URL.replace('dpp@', 'modest@');
  await expect(cluster.store({ DPP_DATABASE_URL: url })).rejects.toThrow('GRANT CONNECT, CREATE ON DATABASE');
  await cluster.sql(`grant connect, create on database ${url.split('/').at(-1)} to modest`);
  expect((await cluster.store({ DPP_DATABASE_URL: url })).catalogue.list()).toEqual([]);
});
