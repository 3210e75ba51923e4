// Answers that a worker has written as JSON. The event loop passes them on without building or walking their objects.
import type { Slate } from '../../request/types.js';

/** From this length on, text is moved between threads as bytes instead of being copied. */
const MOVED_LENGTH = 2 ** 16;

export type Piece = string | Uint8Array;

export interface Encoded {
  /** Every field but the list. */
  head: { method?: string; truncated?: boolean; filled?: number };
  list: 'samples' | 'slates';
  /** Runs of the list's entries, each without brackets. */
  pieces: Piece[];
  /** Of each slate that counts them, for the metrics. */
  trials: number[];
}

export function isEncoded(answer: object): answer is Encoded {
  return 'pieces' in answer;
}

export function encode(answer: object): Encoded {
  const { samples, slates, ...head } = answer as { samples?: Slate[]; slates?: object[] };
  const json = JSON.stringify(samples ?? slates).slice(1, -1);
  return {
    head,
    list: samples ? 'samples' : 'slates',
    pieces: [json.length < MOVED_LENGTH ? json : new TextEncoder().encode(json)],
    trials: samples?.flatMap(({ trials }) => trials ?? []) ?? [],
  };
}

/** The buffers to move along with these answers. */
export function buffersOf(answers: object[]): ArrayBuffer[] {
  const pieces = answers.filter(isEncoded).flatMap((answer) => answer.pieces);
  return pieces.flatMap((piece) => (typeof piece === 'string' ? [] : (piece.buffer as ArrayBuffer)));
}

/** The whole answer from those of consecutive ranges of its slates. */
export function joined(parts: Encoded[]): Encoded {
  const head = { ...parts[0].head };
  if (parts.some((part) => part.head.truncated)) head.truncated = true;
  head.filled = Math.max(...parts.map((part) => part.head.filled ?? 0)) || undefined;
  const trials = parts.flatMap((part) => part.trials);
  return { head, list: parts[0].list, pieces: parts.flatMap((part) => part.pieces), trials };
}

/** The JSON text, to be written piece after piece. */
export function textOf({ head, list, pieces }: Encoded): Piece[] {
  const opening = JSON.stringify({ ...head, [list]: [] }).slice(0, -2);
  return [opening, ...pieces.flatMap((piece, at) => (at > 0 ? [',', piece] : piece)), ']}'];
}

export function decode<Answer extends object>(answer: Answer | Encoded): Answer {
  if (!isEncoded(answer)) return answer;
  return JSON.parse(Buffer.concat(textOf(answer).map((piece) => Buffer.from(piece))).toString());
}
