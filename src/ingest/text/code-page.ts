import { isAscii, isUtf8 } from 'node:buffer';
import { analyse } from 'chardet';
import iconv from 'iconv-lite';
import type { Input } from '../input.js';
import { ambiguousFile, invalidFile } from '../reader.js';
import { show } from '../validate.js';

const MOST_PHRASES = 2000;
/** Text between delimiters. Digits would dilute the statistics, so only phrases beyond ASCII are judged. */
const PHRASE = /[^\t\r\n,;"]+/g;

/** Windows saves these supersets of what the detector names. */
const WINDOWS_NAMES: Record<string, string> = { 'ISO-8859-1': 'windows-1252', 'ISO-8859-9': 'windows-1254' };

const WORD_VECTORS = /^(\d+ \d+ ?\r?\n|[^ \n]+ -?\d\.\d+(e-?\d+)? -?\d)/;

const LATIN = /^(windows-125[02478]|iso-8859-2)$/;

/** What Western text does not have: runs of accents, symbols inside words, letters of its neighbours. */
const NOT_WESTERN = /[^\0-\x7f]{3}|[À-ÿ][\x80-¿]\p{L}|\p{L}[¡-©«-³µ¶¸-¿×÷]\p{L}|[\ufffdƒˆ˜¤¦¨¬¯¸þÞðÐýšž]|Ã[^\0-\x7f]/u;

/** Names the legacy encoding of a file whose `line` is not UTF-8, or asks for it where the evidence is thin. */
export function guessCodePage(input: Input, line: number): { encoding: string; warning: string } {
  const phrases = foreignPhrases(input);
  const legacy = phrases.filter((phrase) => !isUtf8(phrase));
  if (2 * legacy.length <= phrases.length) {
    // word2vec and fastText cut a long word at a fixed number of bytes.
    if (
      WORD_VECTORS.test(input.peek(0, 256).toString()) &&
      legacy.every((word) => /^[^\ufffd]+\ufffd(?: |$)/.test(`${word}`))
    ) {
      const warning = `A word is cut off inside a character, first in line ${line}. U+FFFD stands for that character.`;
      return { encoding: 'utf-8', warning };
    }
    throw invalidFile(`Line ${line} is not valid UTF-8, though other lines are. Mend it, or give the \`encoding\`.`);
  }
  const sample = Buffer.concat(phrases.flatMap((phrase) => [phrase, Buffer.from(' ')]));
  const matches = analyse(sample)
    .map(({ name, confidence }) => ({ name: WINDOWS_NAMES[name] ?? name.toLowerCase(), confidence }))
    .filter(({ name }) => iconv.encodingExists(name) && !name.startsWith('utf') && name !== 'ascii');
  const [best, second] = matches.filter((match, i) => matches.findIndex(({ name }) => name === match.name) === i);
  const convincing = best?.confidence >= Math.max(20, 1.3 * (second?.confidence ?? 0)) && suffices(sample, best.name);
  const western = !NOT_WESTERN.test(iconv.decode(sample, 'windows-1252'));
  if (!convincing && !western) {
    throw ambiguousFile(
      `Line ${line} is not UTF-8, and the file has too little text to tell its code page. Save it as UTF-8, or give ` +
        '`encoding`, such as windows-1252, windows-1250, windows-1251, gbk, big5, shift_jis or euc-kr.',
    );
  }
  const encoding = convincing ? best.name : 'windows-1252';
  const example = show(iconv.decode(legacy[0], encoding));
  return {
    encoding,
    warning: `The file is not UTF-8 and was read as ${encoding}, which gives ${example}. If that is wrong, give \`encoding\`.`,
  };
}

/** The detector is confident of any short text that repeats. Other scripts need variety, and Latin ones have no runs. */
function suffices(sample: Buffer, encoding: string): boolean {
  const foreign = sample.filter((byte) => byte > 0x7f);
  if (!LATIN.test(encoding)) return new Set(foreign).size >= 16;
  return foreign.length >= 20 && !/[\x80-\xff]{6}/.test(sample.toString('latin1'));
}

function foreignPhrases(input: Input): Buffer[] {
  const phrases: Buffer[] = [];
  for (const block of input.blocks()) {
    if (isAscii(block)) continue;
    for (const [phrase] of block.toString('latin1').matchAll(PHRASE)) {
      if (!/[\x80-\xff]/.test(phrase)) continue;
      const words = phrase.replace(/ [-+\d.e ]{8,}/g, ' ').trim();
      if (phrases.push(Buffer.from(words.slice(0, 1000), 'latin1')) === MOST_PHRASES) return phrases;
    }
  }
  return phrases;
}
