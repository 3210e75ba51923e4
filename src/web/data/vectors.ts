export function dot(x: number[], y: number[]): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * y[i];
  return sum;
}

/** `x += factor · y` */
export function addScaled(x: number[], factor: number, y: number[]): void {
  for (let i = 0; i < x.length; i++) x[i] += factor * y[i];
}

export function minus(x: number[], y: number[]): number[] {
  return x.map((value, i) => value - y[i]);
}

export function distance(x: number[], y: number[]): number {
  const difference = minus(x, y);
  return Math.sqrt(dot(difference, difference));
}

/** A vector of zeros stays as it is. */
export function unit(x: number[]): number[] {
  const length = Math.sqrt(dot(x, x)) || 1;
  return x.map((value) => value / length);
}
