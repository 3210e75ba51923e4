import type { AddressInfo } from 'node:net';
import type { FastifyInstance } from 'fastify';
import { type DestinationStream, pino } from 'pino';
import { openDatasets } from '../datasets/open.js';
import type { DatasetService } from '../datasets/service.js';
import { buildApp } from '../http/app.js';
import { backend, chooseKernels } from '../linalg/backend.js';
import type { Settings } from './settings.js';
import { endOnSignal, shutDownOnSignal } from './shutdown.js';

/**
 * Connections that may wait to be accepted. Past Node's default of 511, a burst makes the kernel drop new ones, health
 * probes among them, and their clients try again only after seconds.
 */
const BACKLOG = 4096;

export interface Server {
  app: FastifyInstance;
  datasets: DatasetService;
  close(): Promise<void>;
}

/** The app over its datasets, not yet listening. */
export async function openServer(settings: Settings, logTo?: DestinationStream): Promise<Server> {
  const log = pino({ level: settings.logLevel, formatters: { level: (level) => ({ level }) } }, logTo);
  // Before any worker starts, since workers inherit the choice.
  const { name: kernels, fallback } = settings.kernels ? chooseKernels(settings.kernels) : backend();
  if (fallback) log.warn({ kernels }, `WebAssembly kernels serve, which is slower. ${fallback}`);
  else log.info({ kernels }, kernels === 'wasm' ? 'WebAssembly kernels serve.' : `Native kernels serve (${kernels}).`);
  const datasets = await openDatasets({ ...settings, log });
  const app = await buildApp({ ...settings, datasets, log });
  const close = async (): Promise<void> => {
    await app.close();
    await datasets.close();
  };
  return { app, datasets, close };
}

/** Listens until the process is told to stop. Resolves with the server's URL. */
export async function serve(settings: Settings): Promise<string> {
  const { host, port } = settings;
  endOnSignal();
  const server = await openServer(settings);
  const { app, close } = server;
  try {
    await app.listen({ host, port, backlog: BACKLOG });
  } catch (error) {
    await close();
    throw listenFailure(error as NodeJS.ErrnoException, settings);
  }
  shutDownOnSignal(server, settings);
  return urlOf(app.server.address() as AddressInfo);
}

function listenFailure(cause: NodeJS.ErrnoException, { host, port }: Settings): Error {
  if (cause.code === 'EADDRINUSE') return new Error(`Port ${port} is taken. Set PORT to another.`, { cause });
  return new Error(`Cannot listen on HOST ${host}, PORT ${port}: ${cause.message}`, { cause });
}

function urlOf({ address, family, port }: AddressInfo): string {
  if (address === '0.0.0.0' || address === '::') return `http://127.0.0.1:${port}`;
  return `http://${family === 'IPv6' ? `[${address}]` : address}:${port}`;
}
