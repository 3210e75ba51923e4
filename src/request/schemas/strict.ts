import { closest, distance } from 'fastest-levenshtein';
import { z } from 'zod';

/** An object that refuses unknown names, since a misspelt option would silently change the distribution. */
export function strict<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) => (issue.code === 'unrecognized_keys' ? advise(issue.keys[0], Object.keys(shape)) : undefined),
  });
}

const RULES = ['maxPer', 'atLeast', 'maxSimilarity'];

export const noQuery = strict({});

function advise(unknown: string, known: string[]): string {
  if (known.length === 0) return 'This route takes none.';
  const near = nearestName(unknown, known);
  if (known.includes('rules') && RULES.includes(unknown)) return 'It belongs inside "rules".';
  return near ? `Did you mean "${near}"?` : `The known ones are ${known.join(', ')}.`;
}

/** The name that `given` is likely a misspelling of, overlooking case and separators. */
export function nearestName(given: string, names: string[]): string | undefined {
  const fold = (name: string): string => name.slice(0, 64).toLowerCase().replace(/[_-]/g, '');
  const target = fold(given);
  const folded = names.map(fold);
  const best = closest(target, folded);
  return distance(target, best) <= Math.min(2, target.length / 2) ? names[folded.indexOf(best)] : undefined;
}
