import createClient, { type Client } from 'openapi-fetch';
import { DppError } from '../errors.js';
import { fileBody, toJson } from './bodies.js';
import type { paths } from './openapi.js';
import { errorOf, isProblem, outcome, type Reply } from './outcome.js';
import { untilReady } from './preparation.js';
import { withRetries } from './retry.js';
import type * as Api from './types.js';

/**
 * Calls a dpp-server. A refusal is a `DppError`, and a server that is away is a `ConnectionError`.
 * `Metadata` is the shape of the items' metadata, which nothing checks.
 */
export class DppClient<Metadata = Record<string, unknown>> {
  readonly #url: string;
  readonly #retries: number;
  readonly #http: Client<paths>;

  constructor({ url, key, fetch, retries = 0 }: Api.ClientOptions) {
    if (!/^https?:\/\/[^?#@]+$/i.test(url) || !URL.canParse(url)) {
      throw new TypeError('The URL must be like http://localhost:8080, with no query and no password.');
    }
    // Checked here because the error of `fetch` would quote the key.
    if (key && /[^\x20-\x7e]/.test(key)) throw new TypeError('The key must be one line of ASCII text.');
    this.#url = url;
    this.#retries = retries;
    const headers = key ? { authorization: `Bearer ${key}` } : {};
    this.#http = createClient({ baseUrl: url, fetch, headers, bodySerializer: toJson });
  }

  /** Draws slates. */
  async sample(request: Api.SampleInput, { signal }: Api.CallOptions = {}): Promise<Api.Samples<Metadata>> {
    return this.#call(() => this.#http.POST('/sample', { body: request as Api.SampleRequest, signal }), signal);
  }

  /** For each request in order, its answer or its refusal. */
  async sampleBatch(
    requests: Api.SampleInput[],
    { signal }: Api.CallOptions = {},
  ): Promise<(Api.Samples<Metadata> | DppError)[]> {
    const body = { requests: requests as Api.SampleRequest[] };
    const send = (): Promise<Reply<unknown>> => this.#http.POST('/sample/batch', { body, signal });
    const { results } = await this.#call<{ results: (Api.Samples<Metadata> | Api.Problem)[] }>(send, signal);
    return results.map((result) => (isProblem(result) ? errorOf(result) : result));
  }

  /** The probabilities that a request gives to some slates, and how varied they are. */
  async evaluate(request: Api.EvaluateInput, { signal }: Api.CallOptions = {}): Promise<Api.Evaluation<Metadata>> {
    return this.#call(() => this.#http.POST('/evaluate', { body: request as Api.EvaluateRequest, signal }), signal);
  }

  /** Registers or replaces a dataset. Resolves when it is ready or, with `wait: false`, when it is durable. */
  async upload(
    name: string,
    content: Api.Upload<Metadata>,
    query: Api.UploadQuery = {},
    options: Api.UploadOptions = {},
  ): Promise<Api.Dataset> {
    const { wait = true, ...rest } = query;
    const { signal, bytes } = options;
    const init = { params: { ...pathOf(name), query: rest }, ...fileBody(content, bytes), signal };
    const accepted = await this.#call<Api.Dataset>(
      () => this.#http.PUT('/datasets/{name}', init as never),
      signal,
      content,
    );
    return wait ? this.#ready(accepted, options) : accepted;
  }

  /** Prepares the stored items again under other kernel options. Resolves as `upload` does. */
  async configure(
    name: string,
    change: Api.KernelChange & { wait?: boolean },
    options: Api.UploadOptions = {},
  ): Promise<Api.Dataset> {
    const { wait = true, ...body } = change;
    const { signal } = options;
    const init = { params: pathOf(name), body, signal };
    const accepted = await this.#call<Api.Dataset>(() => this.#http.PATCH('/datasets/{name}', init), signal);
    return wait ? this.#ready(accepted, options) : accepted;
  }

  /** Adds items, or replaces those whose id exists. */
  async upsert(
    name: string,
    content: Api.Upload<Metadata>,
    query: Api.ReadQuery = {},
    { signal, bytes }: Api.UploadOptions = {},
  ): Promise<Api.WriteResult> {
    const init = { params: { ...pathOf(name), query }, ...fileBody(content, bytes), signal };
    return this.#call(() => this.#http.POST('/datasets/{name}/items', init as never), signal, content);
  }

  /** Changes the quality or metadata of items. */
  async patch(
    name: string,
    patches: Api.ItemPatch<Metadata>[],
    { signal }: Api.CallOptions = {},
  ): Promise<Api.WriteResult> {
    const init = { params: pathOf(name), body: patches as never, signal };
    return this.#call(() => this.#http.PATCH('/datasets/{name}/items', init), signal);
  }

  /** Removes items. Ids that do not exist are counted as `missing`. */
  async remove(
    name: string,
    which: { ids: Api.Id[] } | { filter: Record<string, unknown> },
    { signal }: Api.CallOptions = {},
  ): Promise<Api.WriteResult> {
    const init = { params: pathOf(name), body: which, signal };
    return this.#call(() => this.#http.POST('/datasets/{name}/items/delete', init), signal);
  }

  /** One revision's items as NDJSON, which `upload` takes as it is. */
  async export(name: string, { signal }: Api.CallOptions = {}): Promise<ReadableStream<Uint8Array>> {
    const init = { params: pathOf(name), parseAs: 'stream', signal } as const;
    const send = async (): Promise<Reply<unknown>> => {
      const reply = await this.#http.GET('/datasets/{name}/export', init);
      // openapi-fetch gives no data for an empty body, which is the export of a dataset with no items left.
      return reply.response.ok ? { ...reply, data: reply.response.body } : reply;
    };
    return this.#call(send, signal);
  }

  async list({ signal }: Api.CallOptions = {}): Promise<Api.Dataset[]> {
    return (await this.#call<{ datasets: Api.Dataset[] }>(() => this.#http.GET('/datasets', { signal }), signal))
      .datasets;
  }

  async describe(name: string, { signal }: Api.CallOptions = {}): Promise<Api.Dataset> {
    return this.#call(() => this.#http.GET('/datasets/{name}', { params: pathOf(name), signal }), signal);
  }

  /** One page of items, in upload order. */
  async items(
    name: string,
    query: Api.PageQuery = {},
    { signal }: Api.CallOptions = {},
  ): Promise<Api.ItemPage<Metadata>> {
    const params = { ...pathOf(name), query };
    return this.#call(() => this.#http.GET('/datasets/{name}/items', { params, signal }), signal);
  }

  async item(name: string, id: Api.Id, { signal }: Api.CallOptions = {}): Promise<Api.Item<Metadata>> {
    const params = { path: { name: segment(name), id: segment(String(id)) } };
    return this.#call(() => this.#http.GET('/datasets/{name}/items/{id}', { params, signal }), signal);
  }

  async delete(name: string, { signal }: Api.CallOptions = {}): Promise<void> {
    await this.#call(() => this.#http.DELETE('/datasets/{name}', { params: pathOf(name), signal }), signal);
  }

  /** A stream can be sent only once. */
  #call<Data>(send: () => Promise<Reply<unknown>>, signal?: AbortSignal, content?: unknown): Promise<Data> {
    const retries = content instanceof ReadableStream ? 0 : this.#retries;
    return withRetries(() => outcome(send(), this.#url, signal), retries, signal) as Promise<Data>;
  }

  #ready(accepted: Api.Dataset, { signal, onProgress }: Api.UploadOptions): Promise<Api.Dataset> {
    return untilReady(accepted, () => this.describe(accepted.name, { signal }), onProgress);
  }
}

function pathOf(name: string): { path: { name: string } } {
  return { path: { name: segment(name) } };
}

/** A URL drops these segments however they are encoded, so the call would reach another route. */
function segment(text: string): string {
  if (text && text !== '.' && text !== '..') return text;
  throw new DppError('invalid_request', `${JSON.stringify(text)} cannot be a name or an id in a URL.`);
}
