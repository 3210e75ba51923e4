export const count = (value: number): string => value.toLocaleString('en');

export const percent = (fraction: number): string => `${Math.round(100 * fraction)}%`;

export const measure = (value: number): string => value.toLocaleString('en', { maximumSignificantDigits: 3 });

export const plural = (value: number, noun: string): string => `${count(value)} ${noun}${value === 1 ? '' : 's'}`;

/** Keeps two digits of a share, however small. */
export const share = (fraction: number): string =>
  fraction.toLocaleString('en', { style: 'percent', maximumSignificantDigits: 2 });
