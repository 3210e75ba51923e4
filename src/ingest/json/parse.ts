/** A number with enough digits for a double to round it. */
const LONG_INTEGER = /[[:,\s]-?\d{16}/;
/** The closing quote is optional so that an unclosed string is scanned once, not from each quote inside it. */
const STRING = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"?`;
const STRING_OR_NUMBER = new RegExp(String.raw`${STRING}|-?\d[-+.\deE]*`, 'gs');
const STRING_OR_COMMENT = new RegExp(String.raw`${STRING}|//[^\n]*|/\*.*?(?:\*/|$)`, 'gs');
const STRING_OR_EXTENSION = new RegExp(String.raw`${STRING}|-?(?:NaN|Infinity)|,(?=\s*[\]}])(?<![[{]\s*,)`, 'gs');
/** Stands for NaN while JSON.parse runs. */
const NAN = '\0NaN';
const NAN_JSON = JSON.stringify(NAN);
const PYTHON_TOKEN = new RegExp(String.raw`${STRING}|'[^'\\]*(?:\\.[^'\\]*)*'?|True|False|None|nan`, 'gs');
const PYTHON_WORDS: Record<string, string> = { True: 'true', False: 'false', None: 'null', nan: 'null' };

/** JSON.parse, except that a number beyond ±2^53 without an exponent becomes a string of all its digits. */
function parseExactly(text: string, reviver?: (key: string, value: unknown) => unknown): unknown {
  const value = JSON.parse(text, reviver);
  const mayBeRounded = typeof value === 'number' ? Math.abs(value) >= 2 ** 53 : LONG_INTEGER.test(text);
  return mayBeRounded ? JSON.parse(text.replace(STRING_OR_NUMBER, quoteIfLong), reviver) : value;
}

/** `parseExactly`, which also takes comments, trailing commas, and the NaN and Infinity that Python writes. */
export function parseJson(text: string): unknown {
  try {
    return parseExactly(text);
  } catch (error) {
    const plain = withoutComments(text).replace(STRING_OR_EXTENSION, toStandard);
    if (plain === text) throw error;
    return plain.includes(NAN_JSON)
      ? parseExactly(plain, (_, value) => (value === NAN ? Number.NaN : value))
      : parseExactly(plain);
  }
}

export function withoutComments(text: string): string {
  return text.includes('/') ? text.replace(STRING_OR_COMMENT, (token) => (token[0] === '"' ? token : ' ')) : text;
}

function toStandard(token: string): string {
  if (token[0] === '"') return token;
  return token === ',' ? '' : token.endsWith('NaN') ? NAN_JSON : token.replace('Infinity', '1e999');
}

function quoteIfLong(token: string): string {
  return /^-?\d{16,}(\.\d+)?$/.test(token) && !Number.isSafeInteger(Number.parseInt(token, 10)) ? `"${token}"` : token;
}

/** A list or an object in a cell, as JSON or as Python prints it. Any other text is returned as it is. */
export function parseLiteral(text: string): unknown {
  if (text.length > 2 ** 16 || !/^(\[.*\]|\{.*\})$/s.test(text)) return text;
  try {
    return parseJson(text.replace(PYTHON_TOKEN, fromPython));
  } catch {
    return text;
  }
}

function fromPython(token: string): string {
  if (token[0] !== "'") return PYTHON_WORDS[token] ?? token;
  return `"${token.slice(1, -1).replace(/\\.|"/gs, (part) => ({ '"': '\\"', "\\'": "'" })[part] ?? part)}"`;
}
