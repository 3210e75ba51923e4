// MovieTweetings (Simon Dooms, MIT): film embeddings and users' scores from a truncated SVD, and held-out ratings.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Matrix, QrDecomposition, SingularValueDecomposition } from 'ml-matrix';
import { seededRandom, shuffle } from '../../dist/dpp/numbers/random.js';

const RANK = 32;
const LEAST_RATINGS = { film: 5, user: 10 };
const LIKED = 7;
const CANDIDATES = 200;

export interface User {
  /** The best-scored films that the user has not rated in training, best first. */
  candidates: { id: number; score: number }[];
  /** Held-out films that the user rated 7 or more. */
  liked: Set<number>;
}

export function loadMovies(folder: string): { vectors: number[][]; users: User[] } {
  const lines = readFileSync(join(folder, 'ratings.dat'), 'utf8').trim().split('\n');
  const ratings = lines.map((line) => line.split('::'));
  const counts = new Map<string, number>();
  for (const [, film] of ratings) counts.set(film, (counts.get(film) ?? 0) + 1);
  const films = new Map([...counts].filter(([, count]) => count >= LEAST_RATINGS.film).map(([film], id) => [film, id]));
  const byUser = new Map<string, [number, number][]>();
  for (const [user, film, rating] of ratings) {
    const id = films.get(film);
    if (id !== undefined) byUser.set(user, [...(byUser.get(user) ?? []), [id, Number(rating)]]);
  }

  const random = seededRandom(1, 0);
  const splits = [...byUser.values()].map((rated) => {
    const held = rated.length >= LEAST_RATINGS.user ? Math.floor(0.3 * rated.length) : 0;
    shuffle(rated, random);
    const liked = rated.slice(0, held).filter(([, rating]) => rating >= LIKED);
    return { seen: rated.slice(held).map(([id]) => id), liked: new Set(liked.map(([id]) => id)) };
  });
  const vectors = rightSingularVectors(
    splits.map(({ seen }) => seen),
    films.size,
  );
  const users = splits
    .filter(({ liked }) => liked.size > 0)
    .map(({ seen, liked }): User => {
      const taste = sumOf(vectors, seen);
      const scored = vectors
        .map((vector, id) => ({ id, score: dot(vector, taste) }))
        .filter(({ id }) => !seen.includes(id));
      return { candidates: scored.sort((a, b) => b.score - a.score).slice(0, CANDIDATES), liked };
    });
  return { vectors, users };
}

export function dot(a: number[], b: number[]): number {
  let total = 0;
  for (let j = 0; j < a.length; j++) total += a[j] * b[j];
  return total;
}

function sumOf(vectors: number[][], ids: number[]): number[] {
  return vectors[0].map((_, j) => ids.reduce((total, id) => total + vectors[id][j], 0));
}

/** Of the matrix of who rated what, by subspace iteration. */
function rightSingularVectors(rated: number[][], films: number): number[][] {
  let basis = Matrix.rand(films, RANK + 8, { random: seededRandom(2, 0) });
  for (let round = 0; ; round++) {
    const vectors = basis.to2DArray();
    const product = vectors.map((vector) => vector.map(() => 0));
    for (const ids of rated) {
      const sum = sumOf(vectors, ids);
      for (const id of ids) for (let j = 0; j < sum.length; j++) product[id][j] += sum[j];
    }
    if (round === 12)
      return new SingularValueDecomposition(product).leftSingularVectors
        .subMatrix(0, films - 1, 0, RANK - 1)
        .to2DArray();
    basis = new QrDecomposition(product).orthogonalMatrix;
  }
}
