import type { SampleRequest } from './types.js';

const quoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;

/** The request for a POSIX shell. It names the key's variable, so that pasting it somewhere gives no key away. */
export function asCurl(url: string, request: SampleRequest, withKey: boolean): string {
  const header = withKey ? ' -H "Authorization: Bearer $DPP_API_KEY"' : '';
  return `curl ${quoted(url)}${header} -d ${quoted(JSON.stringify(request))}`;
}
