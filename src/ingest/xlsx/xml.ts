import { StringDecoder } from 'node:string_decoder';
import { SaxesParser } from 'saxes';
import { DppError } from '../../errors.js';
import type { ZipEntry } from '../containers/zip.js';
import { invalidFile } from '../reader.js';
import { show } from '../validate.js';

/** The parser gathers a text or a tag whole. A cell holds at most 32,767 characters. */
const LONGEST_TOKEN = 2 ** 22;
const DEEPEST = 64;

/** Names come without their namespace prefix. */
export interface XmlHandlers {
  open?(name: string, attributes: Record<string, string>): void;
  text?(text: string): void;
  close?(name: string): void;
}

/** Parses a part of a workbook, and pauses after each block of it. Entities of a DTD are never expanded. */
export async function* walkXml(entry: ZipEntry, { open, text, close }: XmlHandlers): AsyncGenerator<void> {
  const parser = new SaxesParser({ position: false });
  const local = (name: string): string => name.slice(name.indexOf(':') + 1);
  const damaged = (fault: string): DppError =>
    invalidFile(`The .xlsx file is damaged in ${show(entry.name)}: ${fault}`);
  let unbroken = 0;
  let depth = 0;
  parser.on('opentag', ({ name, attributes }) => {
    unbroken = 0;
    if (++depth > DEEPEST) throw damaged('it is nested too deeply.');
    open?.(local(name), attributes as Record<string, string>);
  });
  parser.on('closetag', ({ name }) => {
    depth--;
    close?.(local(name));
  });
  if (text) for (const event of ['text', 'cdata'] as const) parser.on(event, text);
  parser.on('error', (error) => {
    throw damaged(error.message);
  });
  const decoder = new StringDecoder();
  for await (const block of entry.blocks()) {
    unbroken += block.length;
    if (unbroken > LONGEST_TOKEN)
      throw new DppError('too_large', `A text in ${show(entry.name)} is longer than any cell.`);
    parser.write(decoder.write(block));
    yield;
  }
  parser.close();
}

export async function parseXml(entry: ZipEntry | undefined, handlers: XmlHandlers): Promise<void> {
  if (entry) for await (const _ of walkXml(entry, handlers));
}

/** Gathers the text of a string, which may be in several runs, without its phonetic guide. */
export class CellText implements XmlHandlers {
  private gathered = '';
  private inText = false;
  private inGuide = false;

  open(name: string): void {
    if (name === 'rPh') this.inGuide = true;
    this.inText = (name === 't' || name === 'v') && !this.inGuide;
  }

  text(text: string): void {
    if (this.inText) this.gathered += text;
    if (this.gathered.length > LONGEST_TOKEN)
      throw new DppError('too_large', 'A text in the .xlsx file is longer than any cell.');
  }

  close(name: string): void {
    this.inText = false;
    if (name === 'rPh') this.inGuide = false;
  }

  /** XML cannot hold control characters, so they are written as `_x000D_`. */
  take(): string {
    const text = this.gathered;
    this.gathered = '';
    return text.includes('_x')
      ? text.replace(/_x([0-9A-F]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)))
      : text;
  }
}
