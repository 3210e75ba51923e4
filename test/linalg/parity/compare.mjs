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

/** Any NaN is as good as another. Every other bit counts, the sign of zero too. */
function same(a, b) {
  for (let i = 0; i < a.contents.length; i++) if (!Object.is(a.contents[i], b.contents[i])) return false;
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
