/** A member whose value has enough digits for a double to round it. */
const SUSPECT = /"\s*:\s*-?\d{16}/;
const STRING_OR_LONG_INTEGER = /"(?:[^"\\]|\\.)*"(?:(\s*:\s*)(-?[1-9]\d{15,})(?![\d.eE]))?/g;

/** Like JSON.parse, but a member that is an integer too long for a double becomes a string of all its digits. */
export function parseKeepingDigits(text: string): unknown {
  if (!SUSPECT.test(text)) return JSON.parse(text);
  return JSON.parse(
    text.replace(STRING_OR_LONG_INTEGER, (match: string, _: string, digits?: string) =>
      digits === undefined || Number.isSafeInteger(Number(digits))
        ? match
        : `${match.slice(0, -digits.length)}"${digits}"`,
    ),
  );
}
