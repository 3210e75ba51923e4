// The JSON bodies of writes to items. A large one is read in a worker, so what comes out is plain data.
import { z } from 'zod';
import { DppError } from '../../errors.js';
import { checkId, checkMetadata, ItemFault, show } from '../../ingest/validate.js';
import type { Limits } from '../../limits.js';
import { parseJsonBody } from '../../request/json-body.js';
import { explainIssues } from '../../request/schemas/issues.js';
import { strict } from '../../request/schemas/strict.js';
import { idSchema, jsonObject, list, vectorSchema } from '../../request/schemas/values.js';
import type { NewItem } from '../../store/tail/tail.js';
import type { ItemRequest } from '../service.js';
import type { ItemPatch } from './edits.js';

export type CheckedWrite = { items: NewItem[] } | { patches: ItemPatch[] } | { ids: string[] } | { filter: object };

/** A filter is compiled on the event loop. */
const FILTER_BYTES = 2 ** 20;

export function writeBodies(limits: Limits) {
  const id = idSchema(limits);
  const ownId = id.optional().describe('If given, it must be the id in the path.');
  const quality = z.number().positive().optional();
  const changes = {
    quality,
    metadata: jsonObject.nullable().optional().describe('A merge patch (RFC 7396): null removes a field, or them all.'),
  };
  return {
    put: strict({ id: ownId, vector: vectorSchema(limits), quality, metadata: jsonObject.nullable().optional() }),
    patch: strict({ id: ownId, ...changes }),
    patchMany: list(strict({ id, ...changes }), limits.writeItems),
    removeMany: strict({
      ids: list(id, limits.writeItems).optional().describe('Those that no item has are counted as `missing`.'),
      filter: jsonObject.optional().describe('In place of `ids`, as in a sample. `{}` removes every item.'),
    }),
  };
}

let cached: { key: string; bodies: ReturnType<typeof writeBodies> } | undefined;

export function checkWrite({ request, limits }: { request: ItemRequest; limits: Limits }): CheckedWrite {
  if (request.kind === 'remove') return { ids: [request.id] };
  const key = JSON.stringify(limits);
  if (cached?.key !== key) cached = { key, bodies: writeBodies(limits) };
  const { bodies } = cached;
  // The list and the item lie round the metadata, which has the limit to itself.
  const json = parseJsonBody(request.body, limits.nesting + 2);
  switch (request.kind) {
    case 'put': {
      const { id, vector, quality = 1, metadata } = parse(bodies.put, json);
      return about(`Item ${show(request.id)}`, () => {
        const text = checkMetadata(metadata, limits) ?? '';
        const item = { id: pathId(request.id, id, limits), vector: Float32Array.from(vector), quality, metadata: text };
        return { items: [item] };
      });
    }
    case 'patch': {
      const body = parse(bodies.patch, json);
      return about(`Item ${show(request.id)}`, () => ({
        patches: [patchOf(pathId(request.id, body.id, limits), body, limits)],
      }));
    }
    case 'patchMany':
      return { patches: patchesOf(json, bodies.patchMany, limits) };
    default:
      checkLength((json as { ids?: unknown } | null)?.ids, limits);
      return removalOf(parse(bodies.removeMany, json));
  }
}

function parse<Schema extends z.ZodType>(schema: Schema, json: unknown): z.output<Schema> {
  const result = schema.safeParse(json);
  if (result.success) return result.data;
  const { issues } = result.error;
  const [at] = issues[0].path;
  const entry = Array.isArray(json) && typeof at === 'number' ? json[at] : undefined;
  if (entry?.id === undefined) throw new DppError('invalid_request', explainIssues(issues, json, 'field'));
  const own = issues.filter(({ path }) => path[0] === at).map((issue) => ({ ...issue, path: issue.path.slice(1) }));
  const detail = `Item ${at as number} (id ${show(entry.id)}): ${explainIssues(own, entry, 'field')}`;
  throw new DppError('invalid_request', detail);
}

function about<T>(item: string, check: () => T): T {
  try {
    return check();
  } catch (error) {
    throw error instanceof ItemFault ? error.about(item, 'invalid_request') : error;
  }
}

function pathId(id: string, given: string | number | undefined, limits: Limits): string {
  if (given === undefined || String(given) === id) return checkId(id, limits);
  throw new ItemFault(`has the id ${show(given)} in its body. Leave that out, or make it the id in the path.`);
}

function checkLength(entries: unknown, { writeItems }: Limits): void {
  if (!Array.isArray(entries) || entries.length <= writeItems) return;
  throw new DppError('too_large', `A write may hold at most ${writeItems} items, not ${entries.length}. Split it.`);
}

function patchOf(
  id: string,
  { quality, metadata }: { quality?: number; metadata?: unknown },
  limits: Limits,
): ItemPatch {
  // Nulls that remove fields add to a patch, and not to what is stored.
  const room = { ...limits, metadataBytes: 3 * limits.metadataBytes };
  return { id, quality, metadata: metadata === null ? 'null' : checkMetadata(metadata, room) };
}

function patchesOf(json: unknown, schema: ReturnType<typeof writeBodies>['patchMany'], limits: Limits): ItemPatch[] {
  checkLength(json, limits);
  const places = new Map<string, number>();
  return parse(schema, json).map((entry, at) =>
    about(`Item ${at} (id ${show(entry.id)})`, () => {
      const id = checkId(entry.id, limits);
      if (places.has(id)) throw new ItemFault(`repeats the id of item ${places.get(id)}. Ids must be unique.`);
      places.set(id, at);
      return patchOf(id, entry, limits);
    }),
  );
}

function removalOf({ ids, filter }: { ids?: (string | number)[]; filter?: object }): CheckedWrite {
  if (ids && !filter) return { ids: [...new Set(ids.map(String))] };
  if (!filter || ids) throw new DppError('invalid_request', 'Give either `ids` or `filter`.');
  if (JSON.stringify(filter).length <= FILTER_BYTES) return { filter };
  throw new DppError('too_large', `The filter of a delete may take ${FILTER_BYTES} bytes. Split it into smaller ones.`);
}
