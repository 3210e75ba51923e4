/** A number with enough digits for a double to round it. */
const LONG_INTEGER = /(?:^|[[:,])\s*-?\d{16}/;
/** The closing quote is optional so that an unclosed string is scanned once, not from each quote inside it. */
const STRING = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"?`;
const STRING_OR_NUMBER = new RegExp(String.raw`${STRING}|-?\d[-+.\deE]*`, 'gs');
const STRING_OR_NOT_FINITE = new RegExp(`${STRING}|-?(?:NaN|Infinity)`, 'gs');
const PYTHON_TOKEN = new RegExp(String.raw`${STRING}|'[^'\\]*(?:\\.[^'\\]*)*'?|True|False|None|nan`, 'gs');
const PYTHON_WORDS: Record<string, string> = { True: 'true', False: 'false', None: 'null', nan: 'null' };

/**
 * JSON.parse, with two differences. An integer too long for a double becomes a string of all its digits. The NaN and
 * Infinity that Python's json module writes become null.
 */
export function parseJson(text: string): unknown {
  try {
    const value = JSON.parse(text);
    return LONG_INTEGER.test(text) ? JSON.parse(text.replace(STRING_OR_NUMBER, quoteIfLong)) : value;
  } catch (error) {
    const finite = text.replace(STRING_OR_NOT_FINITE, (token) => (token[0] === '"' ? token : 'null'));
    if (finite === text) throw error;
    return parseJson(finite);
  }
}

function quoteIfLong(token: string): string {
  return /^-?\d{16,}$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${token}"` : token;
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
