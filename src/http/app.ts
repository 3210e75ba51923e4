import Fastify, { type FastifyBaseLogger, type FastifyInstance, LogController } from 'fastify';
import type { DatasetService } from '../datasets/service.js';
import type { Limits } from '../limits.js';
import { continueOnFirstRead, leaveBodiesUnread } from './body.js';
import { registerDocs } from './openapi.js';
import { answerBrokenRequest, answerError, answerUnknownRoute } from './problem.js';
import { logRequests } from './request-log.js';
import { datasetRoutes } from './routes/datasets.js';
import { itemRoutes } from './routes/items.js';
import { probeRoutes } from './routes/probes.js';
import { sampleRoutes } from './routes/sample.js';
import { uploadRoute } from './routes/upload.js';
import { compileValidator } from './validation.js';

export interface AppOptions {
  datasets: DatasetService;
  limits: Limits;
  log?: FastifyBaseLogger;
}

/** The whole HTTP interface, not yet listening. Closing it leaves `datasets` open. */
export async function buildApp(options: AppOptions): Promise<FastifyInstance> {
  const app = Fastify({
    loggerInstance: options.log,
    logController: new LogController({ disableRequestLogging: true }),
    frameworkErrors: answerError,
    clientErrorHandler: answerBrokenRequest,
    // Node's limit on the size of headers bounds a path already.
    routerOptions: { maxParamLength: Number.MAX_SAFE_INTEGER },
  });
  app.setValidatorCompiler(compileValidator);
  // Response schemas type the handlers and fill the OpenAPI document. Tests check them; requests do not pay for it.
  app.setSerializerCompiler(() => (data) => JSON.stringify(data));
  app.setErrorHandler(answerError);
  app.setNotFoundHandler(answerUnknownRoute);
  leaveBodiesUnread(app);
  continueOnFirstRead(app.server);
  logRequests(app);

  await registerDocs(app);
  for (const routes of [uploadRoute, datasetRoutes, itemRoutes, sampleRoutes, probeRoutes]) {
    await app.register(routes, options);
  }
  return app;
}
