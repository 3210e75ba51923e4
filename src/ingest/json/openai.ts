import { isRecord } from '../validate.js';

/** Takes the wrapping off an embedding from OpenAI's API, or off a line of a batch's output. Other values pass. */
export function unwrapOpenAi(value: unknown): unknown {
  if (!isRecord(value)) return value;
  if (value.object === 'embedding') {
    const { object: _, ...item } = value;
    return item;
  }
  if (value.custom_id === undefined || !isRecord(value.response) || !isRecord(value.response.body)) return value;
  const { data } = value.response.body;
  return {
    custom_id: value.custom_id,
    embedding: Array.isArray(data) && data.length === 1 ? data[0]?.embedding : data,
  };
}
