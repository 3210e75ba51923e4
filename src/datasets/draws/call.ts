import type { Best } from '../../dpp/scan/best.js';
import type { Host } from '../../dpp/work/host.js';
import type { Limits } from '../../limits.js';
import { answer, type OpenDataset } from '../../request/answer.js';
import { checkRequest } from '../../request/check.js';
import { checkEvaluation, evaluate } from '../../request/evaluate.js';
import { parseJsonBody } from '../../request/json-body.js';
import type { EvaluateRequest, SampleRequest } from '../../request/types.js';

export type Route = 'sample' | 'evaluate';
export type SeededRequest = SampleRequest & { seed: number };
export type Range = { from: number; to: number };

/** A checked request on its way to a thread, with what the event loop must know of it. */
export interface Call {
  route: Route;
  dataset?: string;
  minRevision?: number;
  /** The slates that threads can divide among them. */
  count: number;
  seed: number;
  /** A large body stays JSON in shared memory, so that the event loop neither parses nor copies it. */
  body: SampleRequest | Uint8Array;
  /** Its query's best items, where a batch has found them already. */
  best?: Best;
}

const SEEDS = 2 ** 48;
const PARSED_BYTE_SECONDS = 1e-8;

/** Refuses fields that have no meaning together. */
export function callOf(route: Route, request: SampleRequest, limits: Limits, body: Call['body'] = request): Call {
  if (route === 'sample') checkRequest(request, limits);
  else checkEvaluation(request as EvaluateRequest, limits);
  const { dataset, minRevision, count = 1, seed = Math.floor(Math.random() * SEEDS) } = request;
  return { route, dataset, minRevision, count: route === 'sample' ? count : 1, seed, body };
}

export function parsingSeconds(body: Call['body']): number {
  return body instanceof Uint8Array ? body.length * PARSED_BYTE_SECONDS : 0;
}

export function requestOf({ body, seed }: Call): SeededRequest {
  const request = body instanceof Uint8Array ? (parseJsonBody(body, Infinity) as SampleRequest) : body;
  return request.seed === undefined ? Object.assign({}, request, { seed }) : (request as SeededRequest);
}

/** The answer, as an object that has one long list: `samples`, or `slates` for an evaluation. */
export function perform(dataset: OpenDataset | null, call: Call, limits: Limits, host: Host, range?: Range): object {
  const request = requestOf(call);
  if (call.route === 'evaluate') return evaluate(dataset, request as SeededRequest & EvaluateRequest, limits, host);
  return answer(dataset, request, limits, host, range, call.best);
}
