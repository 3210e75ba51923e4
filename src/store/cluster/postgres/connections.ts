import pg from 'pg';

const CONNECTIONS = 8;
/** SQLSTATEs with which PostgreSQL's pg_hba.conf, and PgBouncer, turn a connection away. */
const TURNED_AWAY = ['28000', '08P01'];
const NO_TLS = /does not support SSL/;

type Failure = Error & { code?: string };

/**
 * Pooled connections. A URL that says nothing of TLS works as in psql: encrypted but unverified where the server
 * allows that, and otherwise plain. The driver has no such mode, so there is a pool for each way.
 */
export class Connections {
  /** The way that worked last comes first. */
  private readonly ways: { config: pg.ClientConfig; pool: pg.Pool }[];

  constructor(url: string) {
    const common: pg.ClientConfig = {
      connectionString: url,
      application_name: 'dpp-server',
      keepAlive: true,
      // A server that hangs must end in a 503 too.
      connectionTimeoutMillis: 5000,
      query_timeout: 15_000,
    };
    const chosen = /[?&]ssl/.test(url) || process.env.PGSSLMODE;
    const configs = chosen ? [common] : [{ rejectUnauthorized: false }, false].map((ssl) => ({ ...common, ssl }));
    this.ways = configs.map((config) => {
      const pool = new pg.Pool({ ...config, max: CONNECTIONS });
      // The pool drops a broken connection, and the next query reports the fault. Unheard, these would end the process.
      pool.on('error', () => undefined).on('connect', (client) => client.on('error', () => undefined));
      return { config, pool };
    });
  }

  /** For a connection outside the pool. */
  get config(): pg.ClientConfig {
    return this.ways[0].config;
  }

  async take(): Promise<pg.PoolClient> {
    const [first, second] = this.ways;
    try {
      return await first.pool.connect();
    } catch (error) {
      const refusal = error as Failure;
      if (!second || !mayBeAboutTls(refusal)) throw refusal;
      const client = await second.pool.connect().catch((other) => {
        throw NO_TLS.test(refusal.message) ? other : refusal;
      });
      this.ways.splice(0, 2, second, first);
      return client;
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.ways.map(({ pool }) => pool.end()));
  }
}

function mayBeAboutTls({ message, code = '' }: Failure): boolean {
  return TURNED_AWAY.includes(code) || /SSL|TLS/.test(`${code} ${message}`);
}
