/**
 * pandas saves an index of evenly spaced integers as a note in the schema, `pandasJson`, and not as a column. Warns if
 * that numbers the items otherwise than their positions do, which count from `first`.
 */
export function warningOfRangeIndex(pandasJson: string | undefined, first: number): string | undefined {
  let index: { kind?: unknown; start?: unknown; step?: unknown } | undefined;
  try {
    [index] = JSON.parse(pandasJson ?? '').index_columns;
  } catch {
    // The note is absent or is not pandas', and the data does not depend on it.
    return undefined;
  }
  if (index?.kind !== 'range' || (index.step === 1 && (index.start === 0 || index.start === first))) return undefined;
  return (
    `The items are numbered from 0, but pandas' index counted from ${Number(index.start)} in steps of ` +
    `${Number(index.step)}. To keep it, save df.rename_axis("id").reset_index().`
  );
}
