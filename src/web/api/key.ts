// Held in memory alone, so it is gone with the page.
let key: string | undefined;

export function setKey(value: string): void {
  key = value;
}

export function hasKey(): boolean {
  return key !== undefined;
}

export function keyHeaders(): Record<string, string> {
  return key === undefined ? {} : { authorization: `Bearer ${key}` };
}
