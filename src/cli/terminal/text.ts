import stringWidth from 'string-width';

/** Spells out the characters with which users' text could move the cursor, recolour or reorder a line. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Bidi_Control}]/gu, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** Aligns rows under their headings. A column with nothing in it is left out. */
export function table(headings: string[], rows: (string | number | undefined)[][]): string {
  const columns = headings
    .map((heading, at) => [heading, ...rows.map((row) => printable(String(row[at] ?? '')))])
    .filter(([, ...cells]) => cells.some(Boolean))
    .map(padded);
  const line = (at: number): string => columns.map((cells) => cells[at]).join('  ');
  return Array.from({ length: rows.length + 1 }, (_, at) => line(at).trimEnd()).join('\n');
}

function padded(cells: string[]): string[] {
  const widths = cells.map((cell) => stringWidth(cell));
  const widest = widths.reduce((a, b) => Math.max(a, b));
  return cells.map((cell, at) => cell + ' '.repeat(widest - widths[at]));
}

export function shortened(text: string, length: number): string {
  const chars = [...text];
  return chars.length > length ? `${chars.slice(0, length - 1).join('')}…` : text;
}
