export function dot(x: number[], y: number[]): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * y[i];
  return sum;
}

export function distance(x: number[], y: number[]): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += (x[i] - y[i]) ** 2;
  return Math.sqrt(sum);
}

/** A vector of zeros stays as it is. */
export function unit(x: number[]): number[] {
  const length = Math.sqrt(dot(x, x)) || 1;
  return x.map((value) => value / length);
}
