export const count = (value: number): string => value.toLocaleString('en');

export const percent = (fraction: number): string => `${Math.round(100 * fraction)}%`;

export const measure = (value: number): string => value.toLocaleString('en', { maximumSignificantDigits: 3 });

export const plural = (value: number, noun: string): string => `${count(value)} ${noun}${value === 1 ? '' : 's'}`;

export function duration(milliseconds: number): string {
  return milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${(milliseconds / 1000).toFixed(1)} s`;
}
