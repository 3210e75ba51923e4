const BASE64 = /^[A-Za-z0-9+/]{6,}={0,2}$/;

/** Little-endian float32, as OpenAI's API sends it with `encoding_format: "base64"`. */
export function fromBase64(text: string): Float32Array | undefined {
  if (text.length % 4 !== 0 || !BASE64.test(text)) return undefined;
  const bytes = Uint8Array.from(Buffer.from(text, 'base64'));
  return bytes.length % 4 === 0 ? new Float32Array(bytes.buffer) : undefined;
}
