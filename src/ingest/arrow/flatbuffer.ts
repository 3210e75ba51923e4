/** A table of a FlatBuffer, whose fields are known by their number. Reading outside the buffer throws a RangeError. */
export class FlatTable {
  constructor(
    private readonly bytes: Buffer,
    readonly position = bytes.readUInt32LE(0),
  ) {}

  /** An integer field of `size` bytes, or 0. */
  integer(field: number, size: 1 | 2 | 8): number {
    const at = this.locate(field);
    if (at === undefined) return 0;
    return size === 8 ? Number(this.bytes.readBigInt64LE(at)) : this.bytes.readUIntLE(at, size);
  }

  table(field: number): FlatTable | undefined {
    const at = this.locate(field);
    return at === undefined ? undefined : new FlatTable(this.bytes, at + this.bytes.readUInt32LE(at));
  }

  /** The elements of a vector of structs, each of `size` bytes. */
  structs(field: number, size: number): Buffer[] {
    return this.elements(field, size).map((at) => this.bytes.subarray(at, at + size));
  }

  tables(field: number): FlatTable[] {
    return this.elements(field, 4).map((at) => new FlatTable(this.bytes, at + this.bytes.readUInt32LE(at)));
  }

  private elements(field: number, size: number): number[] {
    const start = this.table(field)?.position;
    if (start === undefined) return [];
    const length = this.bytes.readUInt32LE(start);
    if (start + 4 + length * size > this.bytes.length) throw new RangeError('a list is longer than its message');
    return Array.from({ length }, (_, i) => start + 4 + i * size);
  }

  private locate(field: number): number | undefined {
    const vtable = this.position - this.bytes.readInt32LE(this.position);
    const offset =
      4 + 2 * field < this.bytes.readUInt16LE(vtable) ? this.bytes.readUInt16LE(vtable + 4 + 2 * field) : 0;
    return offset === 0 ? undefined : this.position + offset;
  }
}
