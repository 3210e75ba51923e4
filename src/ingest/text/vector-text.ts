import { ItemFault, show } from '../validate.js';
import { COMMA, POINT, scanNumber } from './number.js';
import { isSparseText, parseSparseText, sparseWithoutSize } from './sparse.js';

const CLOSERS: Record<string, string> = { '[': ']', '{': '}', '(': ')' };
const CALL = /^(?:(?:np\.|numpy\.)?array|tensor)\((\[.*\])(?:,[^[\]]*)?\)$/s;
const SCALAR = /(?:np\.|numpy\.)?(?:float|u?int)\d+\(([^()]*)\)/g;
const OPENS_WITH_NUMBER = /^(?:(?:np\.|numpy\.)?array\(|tensor\(|c(?=\())?[[{(]+\s*(?:[-+]?\.?\d|np\.|nan\b)/i;
const NUMBER = String.raw`[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?`;
const BARE = new RegExp(String.raw`^${NUMBER}(?:(?:\s*[,;|]\s*|\s+)${NUMBER})+$`);
const GROUPED = /^[-+]?\d{1,3}(?:[,. \u00a0\u202f]\d{3})+(?:[.,]\d+)?$/;

let values = new Float64Array(64);

/** Whether a text is meant as a vector, even if a faulty one. */
export function looksLikeVector(text: string): boolean {
  if (text[0] === '{' && isSparseText(text)) return true;
  if (OPENS_WITH_NUMBER.test(text)) return /[\]})]$/.test(text);
  return BARE.test(text) && !GROUPED.test(text) && /\.[^.]+\.|^[^ ,;|]+([ ,;|]+[^ ,;|]+){3}/.test(text);
}

export function severalVectors(): ItemFault {
  return new ItemFault(
    'has several vectors, and an item has one. Pool them, by their mean for example, or make each an item.',
  );
}

/** Reads a vector as Python, numpy, PyTorch, R or PostgreSQL print it. The result lasts until the next call. */
export function parseVectorText(text: string): Float64Array {
  let inner = text.trim();
  if (inner === '') throw new ItemFault('has no vector.');
  if (inner.includes('...') || inner.includes('…')) {
    throw new ItemFault(
      'has a vector that was shortened with "...", so its values are not in the file. pandas does that to long numpy ' +
        'arrays. Save with df.to_parquet, or turn them into lists first: df[column].map(lambda v: v.tolist()).',
    );
  }
  if (inner[0] !== '[') {
    const sparse = parseSparseText(inner);
    if (sparse) return sparse;
    if (/^\{? ?"?\d+"?: ?[-\d]/.test(inner)) throw sparseWithoutSize();
  } else if (/^\[\s*\[[^\]]*\][\s,]*\[/.test(inner)) throw severalVectors();
  if (inner.includes('(')) inner = (CALL.exec(inner)?.[1] ?? inner).replace(SCALAR, '$1').replace(/^c\(/, '(');
  // Twice, for the 1 × d matrix that a model returns for one input.
  for (let level = 0; level < 2 && CLOSERS[inner[0]] !== undefined; level++) {
    if (inner.at(-1) !== CLOSERS[inner[0]])
      throw new ItemFault(`has a vector that lacks its closing ${CLOSERS[inner[0]]}.`);
    inner = inner.slice(1, -1).trim();
  }
  const separator = [';', '|', ','].find((candidate) => inner.includes(candidate)) ?? ' ';
  const mark = separator !== ',' && inner.includes(',') ? COMMA : POINT;
  return scanList(Buffer.from(inner.replaceAll('−', '-')), separator.charCodeAt(0), mark);
}

function scanList(bytes: Buffer, separator: number, mark: number): Float64Array {
  const end = bytes.length;
  if (2 * values.length <= end) values = new Float64Array(end);
  let count = 0;
  for (let at = 0; at < end; count++) {
    const start = at;
    const stop = scanNumber(bytes, start, end, mark, values, count);
    at = skipSpace(bytes, stop);
    const separated = at === end || (separator === 0x20 ? at > stop : bytes[at] === separator);
    if (stop === start || !separated) {
      const [found] = bytes.toString('utf8', start, start + 40).split(String.fromCharCode(separator));
      throw new ItemFault(`has ${show(found)} at position ${count} of its vector, which is not a finite number.`);
    }
    if (separator !== 0x20) at = skipSpace(bytes, at + 1);
  }
  return values.subarray(0, count);
}

function skipSpace(bytes: Buffer, start: number): number {
  let at = start;
  while (at < bytes.length && bytes[at] <= 0x20) at++;
  return at;
}
