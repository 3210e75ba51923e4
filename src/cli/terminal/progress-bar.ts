import type { WriteStream } from 'node:tty';
import { printable } from './text.js';

const CELLS = 24;
const LABEL_WIDTH = 22;
const REDRAW_MS = 50;
const CLEAR_LINE = '\r\x1b[K';

/** One line that is redrawn in place. It writes nothing unless its stream is a terminal. */
export class ProgressBar {
  private label = '';
  private drawnAt = 0;

  constructor(private readonly out: WriteStream) {}

  /** Without a `fraction` there is no bar, as the end is not known. */
  show(label: string, fraction?: number, note = ''): void {
    const now = performance.now();
    if (!this.out.isTTY || (label === this.label && now - this.drawnAt < REDRAW_MS)) return;
    this.label = label;
    this.drawnAt = now;
    const line = `${printable(label).padEnd(LABEL_WIDTH)} ${fraction === undefined ? '' : bar(fraction)}${note}`;
    // A line that wraps could not be drawn over.
    this.out.write(CLEAR_LINE + line.slice(0, (this.out.columns || 80) - 1));
  }

  clear(): void {
    if (this.label) this.out.write(CLEAR_LINE);
  }
}

function bar(fraction: number): string {
  const done = Math.min(1, fraction);
  return `${'█'.repeat(Math.floor(done * CELLS)).padEnd(CELLS, '░')} ${String(Math.floor(done * 100)).padStart(3)}%  `;
}
