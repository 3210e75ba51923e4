import type { Input } from '../input.js';

/** The text inside a Markdown code fence, or undefined if there is none. The first line stays, empty, for the line numbers. */
export function insideFence(input: Input): Input | undefined {
  const open = /^(```|~~~)[\w-]* *(?=\r?\n)/.exec(input.peek(0, 64).toString('latin1'));
  if (!open) return undefined;
  const from = Math.max(open[0].length, input.size - 64);
  const close = /\n(```|~~~)\s*$/.exec(input.peek(from, 64).toString('latin1'));
  return close ? input.slice(open[0].length, from + close.index + 1) : undefined;
}
