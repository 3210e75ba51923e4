import type { FastifyInstance } from 'fastify';
import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import type { DatasetService, DatasetStats } from '../datasets/service.js';

declare module 'fastify' {
  interface FastifyReply {
    /** What a route drew, for the metrics. */
    drawn?: { method?: string; trials: (number | undefined)[] };
  }
}

const SECONDS = [0.00025, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 2.5, 10, 60];
const TRIALS = [1, 2, 5, 10, 20, 50, 100, 300, 1000, 10_000, 100_000];

const STATS: [keyof DatasetStats, string, string][] = [
  ['cacheHits', 'dpp_cache_hits_total', 'Lookups of a dataset or memo that the cache answered.'],
  ['cacheMisses', 'dpp_cache_misses_total', 'Datasets loaded and memos built because the cache lacked them.'],
  ['cacheBytes', 'dpp_cache_bytes', 'Bytes that the cache holds.'],
  ['queueDepth', 'dpp_queue_depth', 'Tasks that wait for a worker thread.'],
  ['preparations', 'dpp_preparations_total', 'Preparations that finished.'],
  ['preparationSeconds', 'dpp_preparation_seconds_total', 'Time that those preparations took.'],
  ['compactions', 'dpp_compactions_total', 'Compactions that finished. Each is a preparation too.'],
  ['itemWrites', 'dpp_item_writes_total', 'Committed writes that added, updated or removed an item.'],
  ['writtenItems', 'dpp_written_items_total', 'Items that those writes added, updated or removed.'],
];

/** Measures the routes that are added after it. No label takes its value from a client, so the series are bounded. */
export function collectMetrics(app: FastifyInstance, datasets: DatasetService): Registry {
  const registry = new Registry();
  collectDefaultMetrics({ register: registry });
  measureRequests(app, [registry]);
  measureDraws(app, [registry]);
  for (const [stat, name, help] of STATS) {
    const collect = function (this: Counter | Gauge): void {
      this.reset();
      this.inc(datasets.stats()[stat]);
    };
    const options = { name, help, collect, registers: [] };
    registry.registerMetric(name.endsWith('_total') ? new Counter(options) : new Gauge(options));
  }
  return registry;
}

function measureRequests(app: FastifyInstance, registers: Registry[]): void {
  const duration = new Histogram({
    name: 'dpp_request_duration_seconds',
    help: 'Time to answer, by route, HTTP method and status.',
    labelNames: ['route', 'method', 'status'],
    buckets: SECONDS,
    registers,
  });
  const errors = new Counter({ name: 'dpp_errors_total', help: 'Error responses.', labelNames: ['code'], registers });
  const violations = new Counter({
    name: 'dpp_bound_violations_total',
    help: 'Draws abandoned because they would not have been exact.',
    registers,
  });
  app.addHook('onResponse', ({ method, routeOptions }, { statusCode, elapsedTime, errorCode }, done) => {
    duration.observe({ route: routeOptions.url ?? 'unknown', method, status: statusCode }, elapsedTime / 1000);
    if (errorCode) errors.inc({ code: errorCode });
    if (errorCode === 'bound_violated') violations.inc();
    done();
  });
}

function measureDraws(app: FastifyInstance, registers: Registry[]): void {
  const byMethod = (name: string, help: string, buckets: number[]): Histogram =>
    new Histogram({ name, help, labelNames: ['method'], buckets, registers });
  const duration = byMethod('dpp_sample_duration_seconds', 'Time to draw, by the sampler that ran.', SECONDS);
  const trialsPerSlate = byMethod('dpp_trials_per_slate', 'Proposals that one slate took.', TRIALS);

  app.decorateReply('drawn', undefined);
  app.addHook('onResponse', (_request, { drawn, elapsedTime }, done) => {
    if (!drawn?.method) return done();
    const labels = { method: drawn.method };
    duration.observe(labels, elapsedTime / 1000);
    for (const trials of drawn.trials) if (trials !== undefined) trialsPerSlate.observe(labels, trials);
    done();
  });
}
