// Runs every routine of an addon beside WebAssembly's on random shapes, and prints the instruction sets and the faults.
// Usage: compare.mjs <addon> <rounds> [guard addon [overrun]]. With `overrun`, one call reads past its operand.
import { createRequire } from 'node:module';
import { nativeBackends } from '../../../dist/linalg/backend.js';
import { Arena, memory } from './arena.mjs';
import { CASES, REFERENCE } from './cases.mjs';

const [addon, rounds, guardFile, overrun] = process.argv.slice(2);
const guard = guardFile ? createRequire(import.meta.url)(guardFile) : () => {};
const sets = nativeBackends(addon).map(({ name, bind }) => ({ name, routines: bind(new Uint8Array(memory.buffer)) }));

function outcome(routine, arena, args) {
  for (const gap of arena.gaps) guard(gap, true);
  const result = routine(...args) ?? 0;
  for (const gap of arena.gaps) guard(gap, false);
  return { result, contents: arena.contents() };
}

/** Every bit counts, except in the NaN that arithmetic makes, whose sign WebAssembly leaves open. */
function same(a, b) {
  const [x, y] = [a, b].map(({ contents }) => new Int32Array(contents.buffer));
  const isPlainNaN = (words, i) => i % 2 === 1 && words[i - 1] === 0 && (words[i] & 0x7fffffff) === 0x7ff80000;
  for (let i = 0; i < x.length; i++) if (x[i] !== y[i] && !(isPlainNaN(x, i) && isPlainNaN(y, i))) return false;
  return a.result === b.result;
}

if (overrun) {
  const arena = new Arena(1);
  outcome(sets[0].routines.addScaled, arena, [arena.floats(20), 1, arena.floats(19), 20]);
}

const faults = [];
for (const routine of Object.keys(sets[0].routines)) {
  for (let seed = 1; seed <= Number(rounds); seed++) {
    const arena = new Arena(seed);
    const sizes = [arena.size(), arena.size(), arena.size()];
    const args = CASES[routine](arena, ...sizes);
    const before = arena.contents();
    const expected = outcome(REFERENCE[routine], arena, args);
    for (const { name, routines } of sets) {
      arena.view(arena.start, before.length).set(before);
      if (!same(outcome(routines[routine], arena, args), expected)) faults.push(`${name} ${routine} ${sizes}`);
    }
  }
}
console.log(JSON.stringify({ sets: sets.map(({ name }) => name), faults }));
