/** A valid dataset name after a file's, and not a taken one: a dropped file replaces nothing unless told to. */
export function freeName(fileName: string, taken: string[]): string {
  const stem = fileName.replace(/\.\w+$/, '').replace(/[^\w.-]+/g, '-');
  const base = stem.replace(/^[_.-]+|-+$/g, '').slice(0, 120) || 'dataset';
  let free = base;
  for (let n = 2; taken.includes(free); n++) free = `${base}-${n}`;
  return free;
}
