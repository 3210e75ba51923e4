import createClient, { type Client } from 'openapi-fetch';
import { DppError } from '../errors.js';
import type { paths } from './openapi.js';
import { outcome } from './outcome.js';
import { untilReady } from './preparation.js';
import type {
  CallOptions,
  ClientOptions,
  Dataset,
  Item,
  ItemPage,
  PageQuery,
  SampleRequest,
  Samples,
  Upload,
  UploadOptions,
  UploadQuery,
} from './types.js';

/** Without these three, `fetch` refuses a stream, or keeps a copy of all of it in case of a redirect. */
const STREAMING = { duplex: 'half', redirect: 'error', window: null } as const;

/** Calls a dpp-server. A refusal is a `DppError`, and a server that is away is a `ConnectionError`. */
export class DppClient {
  readonly #url: string;
  readonly #http: Client<paths>;

  constructor({ url, key, fetch }: ClientOptions) {
    if (!/^https?:\/\/[^?#@]+$/i.test(url) || !URL.canParse(url)) {
      throw new TypeError('The URL must be like http://localhost:8080, with no query and no password.');
    }
    // Checked here because the error of `fetch` would quote the key.
    if (key && /[^\x20-\x7e]/.test(key)) throw new TypeError('The key must be one line of ASCII text.');
    this.#url = url;
    this.#http = createClient({ baseUrl: url, fetch, headers: key ? { authorization: `Bearer ${key}` } : {} });
  }

  /** Draws slates. */
  async sample(request: SampleRequest, { signal }: CallOptions = {}): Promise<Samples> {
    return outcome(this.#http.POST('/sample', { body: request, signal }), this.#url, signal);
  }

  /** Registers or replaces a dataset. Resolves when it is ready or, with `wait: false`, when it is durable. */
  async upload(name: string, content: Upload, query: UploadQuery = {}, options: UploadOptions = {}): Promise<Dataset> {
    const { wait = true, ...rest } = query;
    const { signal, bytes, onProgress } = options;
    const body = Array.isArray(content) ? JSON.stringify(content) : content;
    const call = this.#http.PUT('/datasets/{name}', {
      params: { path: { name: segment(name) }, query: rest },
      headers: { 'content-type': 'application/octet-stream', 'content-length': bytes },
      body,
      bodySerializer: () => body,
      signal,
      ...STREAMING,
    });
    const accepted = await outcome(call, this.#url, signal);
    return wait ? untilReady(accepted, () => this.describe(name, { signal }), onProgress) : accepted;
  }

  async list({ signal }: CallOptions = {}): Promise<Dataset[]> {
    return (await outcome(this.#http.GET('/datasets', { signal }), this.#url, signal)).datasets;
  }

  async describe(name: string, { signal }: CallOptions = {}): Promise<Dataset> {
    const params = { path: { name: segment(name) } };
    return outcome(this.#http.GET('/datasets/{name}', { params, signal }), this.#url, signal);
  }

  /** One page of items, in upload order. */
  async items(name: string, query: PageQuery = {}, { signal }: CallOptions = {}): Promise<ItemPage> {
    const params = { path: { name: segment(name) }, query };
    return outcome(this.#http.GET('/datasets/{name}/items', { params, signal }), this.#url, signal);
  }

  async item(name: string, id: string | number, { signal }: CallOptions = {}): Promise<Item> {
    const params = { path: { name: segment(name), id: segment(String(id)) } };
    return outcome(this.#http.GET('/datasets/{name}/items/{id}', { params, signal }), this.#url, signal);
  }

  async delete(name: string, { signal }: CallOptions = {}): Promise<void> {
    const params = { path: { name: segment(name) } };
    await outcome(this.#http.DELETE('/datasets/{name}', { params, signal }), this.#url, signal);
  }
}

/** A URL drops these segments however they are encoded, so the call would reach another route. */
function segment(text: string): string {
  if (text && text !== '.' && text !== '..') return text;
  throw new DppError('invalid_request', `${JSON.stringify(text)} cannot be a name or an id in a URL.`);
}
