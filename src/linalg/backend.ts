// Which kernels serve: the native addon's or WebAssembly's. Both give the same bits.
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';

export const KERNEL_CHOICES = ['auto', 'native', 'wasm'] as const;
export type KernelChoice = (typeof KERNEL_CHOICES)[number];

/** Ties an instruction set's routines to a workspace. */
export type Bind = (workspace: Uint8Array) => object;

export interface Backend {
  /** `avx512`, `avx2`, `neon` or `wasm`. */
  name: string;
  /** Why WebAssembly serves, where it was not asked for. A sentence. */
  fallback?: string;
  bind?: Bind;
  adviseHugePages?(start: Uint8Array, bytes: number): void;
}

const ADDON = new URL(`../../dist/linalg/kernels-${process.platform}-${process.arch}.node`, import.meta.url);
const CHOICE_KEY = 'dpp-server kernels';

/** The instruction sets that the addon and this processor both have, the fastest first. */
export function nativeBackends(file: string = fileURLToPath(ADDON)): Backend[] {
  if (!existsSync(file)) {
    throw new Error('They were not built. Install a C compiler, then run `npm rebuild dpp-server` or `npm run build`.');
  }
  const { adviseHugePages, ...sets } = createRequire(import.meta.url)(file);
  return Object.entries<Bind>(sets).map(([name, bind]) => ({ name, bind, adviseHugePages }));
}

function select(choice: string): Backend {
  if (!KERNEL_CHOICES.some((known) => known === choice)) {
    throw new Error(`DPP_KERNELS is ${JSON.stringify(choice)}, and must be auto, native or wasm.`);
  }
  if (choice === 'wasm') return { name: 'wasm' };
  try {
    const [fastest] = nativeBackends();
    if (!fastest) throw new Error('This processor has neither AVX2 nor NEON.');
    return fastest;
  } catch (error) {
    const fallback = `The native kernels cannot be loaded. ${(error as Error).message}`;
    if (choice === 'native') throw new Error(`DPP_KERNELS is native; use auto to allow WebAssembly. ${fallback}`);
    return { name: 'wasm', fallback };
  }
}

let current: Backend | undefined;

/** This thread's back end: as `chooseKernels` said, or else as the environment's DPP_KERNELS does. */
export function backend(): Backend {
  current ??= select(String(getEnvironmentData(CHOICE_KEY) ?? (process.env.DPP_KERNELS || 'auto')));
  return current;
}

/** Chooses for this thread, and for the workers that it starts from now on. Throws if `native` cannot be had. */
export function chooseKernels(choice: KernelChoice): Backend {
  current = select(choice);
  setEnvironmentData(CHOICE_KEY, choice);
  return current;
}

/** Puts this thread on one instruction set, to compare it with another. */
export function useBackend(chosen: Backend): void {
  current = chosen;
}

const SLOWDOWNS: Record<string, number> = { avx512: 1, avx2: 1.7, neon: 3, wasm: 4 };

/** About how many times longer than predicted large work takes here. It may bound work, but must not choose a sampler. */
export function slowdown(): number {
  return SLOWDOWNS[backend().name];
}
