import { type ChildProcess, execFile, execFileSync, spawn } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import pg from 'pg';

const DEBIAN = '/usr/lib/postgresql';
const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => Number(b) - Number(a)) : [];
const places = [...versions.map((each) => join(DEBIAN, each, 'bin')), ...(process.env.PATH ?? '').split(delimiter)];

/** The folder of PostgreSQL's server programs, if this machine has them. */
export const POSTGRES_BIN = places.find((place) => ['initdb', 'postgres'].every((is) => existsSync(join(place, is))));

export async function sql(url: string, text: string, values?: unknown[]) {
  const client = new pg.Client(url);
  await client.connect();
  return (await client.query(text, values).finally(() => client.end())).rows;
}

/** A server of our own, in a temporary folder, on loopback. */
export async function startPostgres() {
  if (!POSTGRES_BIN) throw new Error('PostgreSQL is not installed.');
  const bin = POSTGRES_BIN;
  const folder = mkdtempSync(join(tmpdir(), 'dpp-postgres-'));
  // PostgreSQL refuses to run as root.
  const idOf = (flag) => Number(execFileSync('id', [flag, 'postgres']));
  const user = process.getuid?.() === 0 ? { uid: idOf('-u'), gid: idOf('-g') } : undefined;
  if (user) chownSync(folder, user.uid, user.gid);
  const options = { ...user, cwd: folder, env: { LC_ALL: 'C' } };
  const init = ['-D', folder, '-U', 'dpp', '-A', 'trust', '-E', 'UTF8', '--no-sync'];
  await promisify(execFile)(join(bin, 'initdb'), init, options);

  let server: ChildProcess | undefined;
  let port = 0;
  let databases = 0;
  const urlOf = (database) => `postgres://dpp@127.0.0.1:${port}/${database}`;

  function start() {
    const settings = ['listen_addresses=127.0.0.1', `port=${port}`, 'unix_socket_directories=', 'fsync=off'];
    const child = spawn(join(bin, 'postgres'), ['-D', folder, ...settings.flatMap((each) => ['-c', each])], options);
    server = child;
    let output = '';
    return new Promise<void>((resolve, reject) => {
      child.stderr.on('data', (text) => {
        output += text;
        if (output.includes('ready to accept connections')) resolve();
      });
      child.on('exit', () => reject(new Error(`PostgreSQL did not start:\n${output}`)));
    });
  }

  /** As in a crash: connections are cut, and the next start recovers from the log. */
  async function stop() {
    if (server?.exitCode === null && server.kill('SIGQUIT')) await once(server, 'exit');
  }

  // It cannot take port 0. Ports below those that the system hands out stay free during a restart.
  for (let tries = 1; ; tries++) {
    port = randomInt(20_000, 30_000);
    const failure = await start().catch((error) => error);
    if (!failure) break;
    if (tries === 5) throw failure;
  }

  return {
    start,
    stop,
    /** Restarts with a self-signed certificate, and this kind of line in pg_hba.conf. Resolves to the certificate's path. */
    async useTls(connections: 'host' | 'hostssl' | 'hostnossl') {
      await stop();
      const key = '-newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout server.key';
      const certificate = '-x509 -subj /CN=test -addext subjectAltName=IP:127.0.0.1 -out server.crt';
      await promisify(execFile)('openssl', `req ${key} ${certificate}`.split(' '), options);
      writeFileSync(join(folder, 'postgresql.auto.conf'), 'ssl = on\n');
      writeFileSync(join(folder, 'pg_hba.conf'), `${connections} all all 127.0.0.1/32 trust\n`);
      await start();
      return join(folder, 'server.crt');
    },
    /** Resolves to its URL. */
    async createDatabase() {
      const name = `cluster${++databases}`;
      await sql(urlOf('postgres'), `create database ${name}`);
      return urlOf(name);
    },
    async remove() {
      await stop();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
