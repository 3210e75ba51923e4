import { ItemFault, show } from '../validate.js';

/** An item apart from its vector, as a reader found it. */
export interface Label {
  id?: unknown;
  /** The field that the id came from, if that it holds ids is only a guess. */
  guessedIdField?: string;
  quality?: unknown;
  metadata?: unknown;
}

/** What the vectors' own file and another source say of one item. A sure id wins over a guessed one. */
export function merged(own: Label, other: Label): Label {
  const isSure = ({ id, guessedIdField }: Label): boolean => id !== undefined && guessedIdField === undefined;
  if (isSure(own) && isSure(other) && `${own.id}` !== `${other.id}`) {
    throw new ItemFault(`has the id ${show(own.id)}, but the second file calls it ${show(other.id)}.`);
  }
  const { id, guessedIdField } =
    isSure(own) || (other.id === undefined && other.guessedIdField === undefined) ? own : other;
  const metadata =
    own.metadata && other.metadata ? { ...other.metadata, ...own.metadata } : (own.metadata ?? other.metadata);
  return { id, guessedIdField, quality: other.quality ?? own.quality, metadata };
}
