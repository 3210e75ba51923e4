// How the kernel options of one version follow from those of the version before.
import { checkKernelOptions, DEFAULT_MAX_K, type KernelOptions } from '../../dpp/options.js';
import { DppError } from '../../errors.js';
import type { OptionChanges } from '../service.js';

const DEFAULTS: KernelOptions = { kernel: 'rbf', normalize: false, ridge: 0, maxK: DEFAULT_MAX_K };

const entriesOf = (options: OptionChanges): [keyof KernelOptions, unknown][] =>
  Object.entries(options).filter(([, value]) => value !== undefined) as [keyof KernelOptions, unknown][];

/** The options that made a difference before, and that a replacement leaves out. */
export function droppedOptions(before: KernelOptions, after: KernelOptions): KernelOptions | undefined {
  const dropped = entriesOf(before).filter(
    ([option, value]) =>
      after[option] === undefined &&
      value !== DEFAULTS[option] &&
      (option !== 'bandwidth' || (after.kernel ?? 'rbf') === 'rbf'),
  );
  return dropped.length > 0 ? Object.fromEntries(dropped) : undefined;
}

export function droppedWarning(dropped: KernelOptions): string {
  const query = entriesOf(dropped).map(([option, value]) => `${option}=${value}`);
  return (
    `The version before had ${query.join(', ')}, which this upload left out, so the default applies. ` +
    'To keep such an option, give it with each upload, or PATCH the dataset.'
  );
}

/** Null stands for the default. A bandwidth goes with the kernel that it belonged to. */
export function mergeOptions(before: KernelOptions, changes: OptionChanges): KernelOptions {
  const merged = new Map(entriesOf(before));
  if (changes.kernel && changes.kernel !== 'rbf') merged.delete('bandwidth');
  for (const [option, value] of entriesOf(changes)) {
    if (value === null) merged.delete(option);
    else merged.set(option, value);
  }
  const options: KernelOptions = Object.fromEntries(merged);
  if ((before.kernel === 'precomputed') !== (options.kernel === 'precomputed')) {
    const detail = 'A precomputed kernel holds a matrix and the others hold vectors, so that change needs a PUT.';
    throw new DppError('invalid_request', detail);
  }
  checkKernelOptions(options);
  return options;
}
