/** A list of numbers that grows outside the JavaScript heap. */
export class Column<T extends Uint32Array | Float64Array> {
  values: T;
  length = 0;

  constructor(private readonly Type: new (length: number) => T) {
    this.values = new Type(1024);
  }

  push(value: number): void {
    if (this.length === this.values.length) {
      const larger = new this.Type(2 * this.length);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.length++] = value;
  }

  padTo(length: number, value: number): void {
    while (this.length < length) this.push(value);
  }

  view(): ArrayBufferView {
    return this.values.subarray(0, this.length);
  }
}
