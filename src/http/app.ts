import cors from '@fastify/cors';
import Fastify, { type FastifyBaseLogger, type FastifyInstance, LogController } from 'fastify';
import type { DatasetService } from '../datasets/service.js';
import type { Limits } from '../limits.js';
import { explainFullDisk, explainReadOnly } from '../store/system-errors.js';
import { continueOnFirstRead, leaveBodiesUnread } from './body.js';
import { Drain } from './drain.js';
import { admitInTurn } from './guards/admission.js';
import { type Keys, requireKey } from './guards/keys.js';
import { limitRate, type RateLimit } from './guards/rate-limit.js';
import { spareWaitingClients } from './guards/stalls.js';
import { collectMetrics } from './metrics.js';
import { registerDocs } from './openapi.js';
import { answerBrokenRequest, answerError, answerUnknownRoute } from './problem.js';
import { logRequests, requestIds } from './request-log.js';
import { datasetRoutes } from './routes/datasets.js';
import { itemRoutes } from './routes/items.js';
import { metricsRoute } from './routes/metrics.js';
import { playgroundRoutes } from './routes/playground.js';
import { probeRoutes } from './routes/probes.js';
import { sampleRoutes } from './routes/sample.js';
import { uploadRoute } from './routes/upload.js';
import { compileValidator } from './validation.js';

/** A guard whose setting is absent is off. */
export interface HttpSettings extends Keys {
  limits: Limits;
  corsOrigins?: string[];
  rateLimit?: RateLimit;
  maxLagMs?: number;
  stallSeconds?: number;
  /** Addresses and ranges whose X-Forwarded-For is believed. */
  trustedProxies?: string[];
  /** How long an idle connection stays open. It must outlast a load balancer's, or requests meet closing sockets. */
  keepAliveSeconds?: number;
}

export interface AppOptions extends HttpSettings {
  datasets: DatasetService;
  log?: FastifyBaseLogger;
}

/** The whole HTTP interface, not yet listening. Closing it leaves `datasets` open. */
export async function buildApp(options: AppOptions): Promise<FastifyInstance> {
  const app = Fastify({
    loggerInstance: options.log,
    logController: new LogController({ disableRequestLogging: true }),
    genReqId: requestIds(),
    connectionTimeout: Math.ceil((options.stallSeconds ?? 0) * 1000),
    keepAliveTimeout: options.keepAliveSeconds && Math.ceil(options.keepAliveSeconds * 1000),
    trustProxy: options.trustedProxies ?? false,
    return503OnClosing: false,
    frameworkErrors: answerError,
    clientErrorHandler: answerBrokenRequest,
    // Node's limit on the size of headers bounds a path already.
    routerOptions: { maxParamLength: Number.MAX_SAFE_INTEGER },
  });
  app.setValidatorCompiler(compileValidator);
  // Response schemas type the handlers and fill the OpenAPI document. Tests check them; requests do not pay for it.
  app.setSerializerCompiler(() => (data) => JSON.stringify(data));
  app.decorateReply('errorCode', undefined);
  app.setErrorHandler(answerError);
  app.setNotFoundHandler(answerUnknownRoute);
  leaveBodiesUnread(app);
  continueOnFirstRead(app.server);
  logRequests(app);
  app.decorate('drain', new Drain(app));
  const metrics = collectMetrics(app, options.datasets);
  if (options.corsOrigins) await allowOrigins(app, options.corsOrigins);

  // A hook holds for its own scope and those inside it. What is registered out here needs no key and is never shed.
  await registerDocs(app);
  await app.register(probeRoutes);
  await app.register(playgroundRoutes);
  await app.register(async (keyed) => {
    requireKey(keyed, options);
    metricsRoute(keyed, metrics);
    await keyed.register(workRoutes, options);
  });
  return app;
}

async function workRoutes(scope: FastifyInstance, options: AppOptions): Promise<void> {
  if (options.maxLagMs) admitInTurn(scope, options.maxLagMs);
  if (options.rateLimit) await limitRate(scope, options.rateLimit);
  spareWaitingClients(scope);
  scope.setErrorHandler((error: Error, request, reply) => {
    const writes = request.method !== 'GET' && request.url.startsWith('/datasets');
    answerError(writes ? (explainFullDisk(explainReadOnly(error)) as Error) : error, request, reply);
  });
  for (const routes of [uploadRoute, datasetRoutes, itemRoutes, sampleRoutes]) await scope.register(routes, options);
}

async function allowOrigins(app: FastifyInstance, origin: string[]): Promise<void> {
  await app.register(cors, {
    origin,
    methods: ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'],
    exposedHeaders: ['location', 'retry-after', 'x-request-id', 'dpp-version', 'dpp-revision'],
    strictPreflight: false,
    maxAge: 600,
  });
}
