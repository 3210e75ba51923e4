import { stripVTControlCharacters } from 'node:util';
import type { Colour } from './colours.js';
import { shortened } from './terminal/text.js';

const COLUMN = 40;
const LABEL = 22;

/** A block of the colour, where the terminal can show one, then its code and name. */
export function swatch({ metadata: { label, color } }: Colour, coloured: boolean): string {
  const block = coloured ? `\x1b[48;2;${[...Buffer.from(color.slice(1), 'hex')].join(';')}m      \x1b[0m ` : '';
  return `${block}${color} ${shortened(label, LABEL)}`;
}

export function sideBySide(left: string[], right: string[]): string {
  const padding = (text: string): string => ' '.repeat(Math.max(1, COLUMN - stripVTControlCharacters(text).length));
  return left.map((text, row) => `  ${text}${padding(text)}${right[row]}`.trimEnd()).join('\n');
}
