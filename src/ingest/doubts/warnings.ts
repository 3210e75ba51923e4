import type { Label } from '../labels/label.js';
import { IdCandidates } from './id-candidates.js';
import { doubtVectors, type SampledItem } from './vectors.js';

const MOST_NOTED = 20;
const SAMPLED_ITEMS = 32;

/** An upload's warnings: those that the readers note, and the doubts that its items raise. */
export class Warnings {
  /** How many items had no id. */
  withoutId = 0;
  private readonly noted = new Set<string>();
  private readonly idCandidates = new IdCandidates();
  private readonly sample: SampledItem[] = [];

  note(warning: string): void {
    if (this.noted.size < MOST_NOTED) this.noted.add(warning);
  }

  see(label: Label, vector: Float32Array): void {
    if (label.id === undefined) this.withoutId++;
    if (label.id === undefined || label.guessedIdField !== undefined) this.idCandidates.see(label);
    if (this.sample.length < SAMPLED_ITEMS) this.sample.push({ vector: [...vector], metadata: label.metadata });
  }

  /** As `see`, for bare vectors that lie row after row. */
  seeRows(values: Float32Array, dimensions: number): void {
    this.withoutId += values.length / dimensions;
    for (let at = 0; at < values.length && this.sample.length < SAMPLED_ITEMS; at += dimensions) {
      this.sample.push({ vector: [...values.subarray(at, at + dimensions)] });
    }
  }

  /** `guessed` says where the vectors were found, and is absent if the user named them. */
  list(count: number, guessed?: { vectorField?: string }): string[] {
    const { withoutId } = this;
    return [
      ...this.noted,
      withoutId > 0 && withoutId < count
        ? `${withoutId} of ${count} items have no id, and are named by their position from 0.`
        : undefined,
      this.idCandidates.warning(withoutId === count),
      guessed && doubtVectors(this.sample, guessed.vectorField),
    ].filter((warning) => warning !== undefined);
  }
}
