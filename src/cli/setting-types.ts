// The kinds of value that a setting takes. Each message completes "NAME must be …", and never quotes the value.
import { isIP } from 'node:net';
import { z } from 'zod';

export function integer(min: number, max?: number) {
  const error = max === undefined ? `an integer of at least ${min}` : `an integer from ${min} to ${max}`;
  return z.coerce
    .number(error)
    .int(error)
    .min(min, error)
    .max(max ?? Number.MAX_SAFE_INTEGER, error);
}

const DAY = 86_400;

export function seconds(min: number) {
  const error = `a number of seconds from ${min} to ${DAY}`;
  return z.coerce.number(error).min(min, error).max(DAY, error);
}

export const flag = z.stringbool('true or false');

export const key = z
  .string()
  .trim()
  .regex(/^[!-~]+$/, 'printable ASCII without spaces');

const commaSeparated = z.string().transform((text) => text.split(',').map((entry) => entry.trim()));

export const networks = commaSeparated.refine(
  (list) => list.every(isNetwork),
  'addresses, ranges such as 10.0.0.0/8, loopback, linklocal or uniquelocal, with commas between them',
);

function isNetwork(text: string): boolean {
  if (['loopback', 'linklocal', 'uniquelocal'].includes(text)) return true;
  const [, address = '', bits = '1'] = text.match(/^([^/%]+)(?:\/([1-9]\d*))?$/) ?? [];
  return isIP(address) !== 0 && Number(bits) <= (isIP(address) === 4 ? 32 : 128);
}

export const origins = commaSeparated.refine(
  (list) => list.every((origin) => origin === '*' || (URL.canParse(origin) && new URL(origin).origin === origin)),
  '*, or origins such as https://shop.example with commas between them and no final slash',
);
