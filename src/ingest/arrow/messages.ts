// Cuts an Arrow IPC file or stream into its messages, and checks every size that flechette would believe.
// The field numbers are those of Message.fbs, Schema.fbs and File.fbs in the Arrow format.
import { DppError } from '../../errors.js';
import type { Input } from '../input.js';
import { invalidFile } from '../reader.js';
import { FlatTable } from './flatbuffer.js';

const LARGEST_METADATA = 2 ** 26;
const LARGEST_BATCH = 2 ** 30;
const MOST_FIELDS = 100_000;
const DEEPEST_FIELD = 32;
const TYPES = { 1: 'schema', 2: 'dictionary', 3: 'batch' } as const;
const UNION = 14;

export interface Message {
  type: (typeof TYPES)[keyof typeof TYPES];
  /** With its prefix and its body. */
  bytes: Buffer;
  /** The size of its body once decompressed. */
  size: number;
}

const cutOff = (): DppError => invalidFile('The Arrow file is cut off.');

/** Runs a step of decoding, whose every failure is a fault of the file. */
export function decoding<T>(step: () => T): T {
  try {
    return step();
  } catch (error) {
    if (error instanceof DppError) throw error;
    throw invalidFile(`The Arrow file is damaged or unsupported: ${(error as Error).message}.`);
  }
}

/** Gives the memory for a record batch. */
type Allocate = (length: number) => Buffer;

/** The schema first, and then dictionaries and record batches. */
export function* messagesOf(input: Input, allocate: Allocate): Generator<Message> {
  if (input.peek(0, 6).toString('latin1') !== 'ARROW1') {
    for (
      let position = 0, message = readMessage(input, 0, allocate);
      message;
      message = readMessage(input, position, allocate)
    ) {
      position += message.bytes.length;
      yield message;
    }
    return;
  }
  const tail = input.peek(Math.max(0, input.size - 10), 10);
  if (input.size < 18 || tail.toString('latin1', 4) !== 'ARROW1') throw cutOff();
  const length = tail.readUInt32LE();
  if (length > Math.min(input.size - 10, LARGEST_METADATA))
    throw invalidFile(`The Arrow footer claims ${length} bytes, too many.`);
  const bytes = input.peek(input.size - 10 - length, length);
  const [schema, positions] = decoding(() => {
    const footer = new FlatTable(bytes);
    const blocks = [...footer.structs(2, 24), ...footer.structs(3, 24)];
    return [schemaMessage(bytes, footer), blocks.map((block) => Number(block.readBigUInt64LE()))] as const;
  });
  yield schema;
  for (const position of positions) {
    const message = readMessage(input, position, allocate);
    if (!message) throw invalidFile('The Arrow file is damaged: its footer lists a batch that is not there.');
    yield message;
  }
}

/** Undefined at the mark that ends a stream. */
function readMessage(input: Input, position: number, allocate: Allocate): Message | undefined {
  if (position + 4 > input.size) throw cutOff();
  const prefix = input.peek(position, 8);
  const start = prefix.readInt32LE() === -1 ? 8 : 4;
  if (prefix.length < start) throw cutOff();
  const length = prefix.readUInt32LE(start - 4);
  if (length === 0) return undefined;
  if (position + start + length > input.size) throw cutOff();
  if (length > LARGEST_METADATA) throw invalidFile(`An Arrow message claims ${length} bytes, too many.`);
  const metadata = input.peek(position + start, length);
  const message = decoding(() => new FlatTable(metadata));
  const bodyLength = decoding(() => message.integer(3, 8));
  if (bodyLength < 0 || position + start + length + bodyLength > input.size) throw cutOff();
  checkBatchSize(bodyLength);
  const type = decoding(() => TYPES[message.integer(1, 1) as keyof typeof TYPES]);
  const bytes = (type === 'batch' ? allocate : Buffer.allocUnsafeSlow)(start + length + bodyLength);
  input.read(bytes, position);
  return decoding(() => {
    const header = message.table(2);
    if (!type || !header) throw new Error('a message is neither a schema nor a batch');
    message.tables(4);
    if (type === 'schema') checkSchema(header);
    const batch = type === 'dictionary' ? header.table(1) : type === 'batch' ? header : undefined;
    return { type, bytes, size: batch ? unpackedSize(batch, bytes.subarray(start + length)) : 0 };
  });
}

function checkBatchSize(bytes: number): void {
  if (bytes <= LARGEST_BATCH) return;
  throw new DppError(
    'too_large',
    `An Arrow record batch has ${bytes} bytes, and the limit is ${LARGEST_BATCH}. Write it with a smaller chunksize.`,
  );
}

function unpackedSize(batch: FlatTable, body: Buffer): number {
  batch.structs(4, 8).forEach((count) => {
    if (count.readBigUInt64LE() > body.length) throw new Error('a column has too many buffers');
  });
  for (const node of batch.structs(1, 16)) {
    if (node.readBigUInt64LE() > LARGEST_BATCH) throw new Error('a column claims too many values');
  }
  let size = 0;
  for (const buffer of batch.structs(2, 16)) {
    const [offset, length] = [Number(buffer.readBigUInt64LE(0)), Number(buffer.readBigUInt64LE(8))];
    if (offset + length > body.length) throw new Error('a buffer lies outside its batch');
    size += batch.table(3) && length > 0 ? Math.max(length, Number(body.readBigInt64LE(offset))) : length;
  }
  checkBatchSize(size);
  return size;
}

function checkSchema(schema: FlatTable): void {
  if (schema.integer(0, 2) !== 0) throw new Error('it is big-endian');
  schema.tables(2);
  let seen = 0;
  const visit = (field: FlatTable, depth: number): void => {
    seen += 1 + field.tables(6).length;
    if (seen > MOST_FIELDS || depth > DEEPEST_FIELD) throw new Error('its schema is too large');
    if (field.integer(2, 1) === UNION) field.table(3)?.structs(1, 4);
    for (const child of field.tables(5)) visit(child, depth + 1);
  };
  for (const field of schema.tables(1)) visit(field, 0);
}

/** Writers differ in what follows a file's magic, so the footer's schema is used: behind a Message that points to it. */
function schemaMessage(footerBytes: Buffer, footer: FlatTable): Message {
  const schema = footer.table(1);
  if (!schema) throw new Error('it has no schema');
  checkSchema(schema);
  const head = Buffer.alloc(40);
  head.writeInt32LE(-1, 0);
  head.writeUInt32LE(32 + footerBytes.length, 4);
  const message = head.subarray(8);
  message.writeUInt32LE(16, 0);
  // The vtable: its size, the table's, and the places of the version, the type and the header.
  for (const [i, value] of [10, 12, 4, 6, 8].entries()) message.writeUInt16LE(value, 4 + 2 * i);
  message.writeInt32LE(12, 16);
  message.writeUInt16LE(footer.integer(0, 2), 20);
  message.writeUInt8(1, 22);
  message.writeUInt32LE(8 + schema.position, 24);
  return { type: 'schema', bytes: Buffer.concat([head, footerBytes]), size: 0 };
}
