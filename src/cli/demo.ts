import { randomInt } from 'node:crypto';
import { DppClient } from '../client/index.js';
import { type Colour, CREDIT, closestPair, namedColours } from './colours.js';
import { serve } from './serve.js';
import type { Settings } from './settings.js';
import { sideBySide, swatch } from './swatches.js';
import { UsageError } from './usage-error.js';

const DATASET = 'demo-colours';
const K = 12;

/** Starts the server, shows a DPP slate of colours beside a uniform one, and leaves the server running. */
export async function demo(settings: Settings): Promise<void> {
  const { apiKey, readKey } = settings;
  if (readKey && !apiKey)
    throw new UsageError('The demo registers a dataset, so set DPP_API_KEY, or unset DPP_READ_KEY.');
  const url = await serve(settings);
  const client = new DppClient<Colour['metadata']>({ url, key: apiKey });
  const keyHeader = apiKey ? ' -H "Authorization: Bearer $DPP_API_KEY"' : '';

  const colours = namedColours();
  console.log(`Registering ${colours.length.toLocaleString('en')} named colours as "${DATASET}"…`);
  const start = performance.now();
  await client.upload(DATASET, colours);
  console.log(`Ready in ${((performance.now() - start) / 1000).toFixed(1)} s.\n`);

  const request = { dataset: DATASET, k: K };
  const { samples, method } = await client.sample(request);
  const ids = new Set(samples[0].items.map(({ id }) => id));
  const slate = colours.filter(({ id }) => ids.has(id));
  console.log(sideBySide(column(`Exact k-DPP (${method})`, slate), column('Uniform', uniformSlate(colours))));
  console.log(`
A DPP rarely puts two similar items in one slate. Distances are in OKLab.
${CREDIT}

Serving on ${url} until Ctrl-C. Open that address for the playground, or try:

  curl ${url}/sample -d '${JSON.stringify({ ...request, withMetadata: true })}'${keyHeader}`);
}

function uniformSlate(colours: Colour[]): Colour[] {
  const slate = new Set<Colour>();
  while (slate.size < K) slate.add(colours[randomInt(colours.length)]);
  return [...slate];
}

/** Sorted by hue, so that near twins are easy to spot. */
function column(title: string, slate: Colour[]): string[] {
  const coloured = Boolean(process.env.FORCE_COLOR) || (process.stdout.isTTY && !process.env.NO_COLOR);
  const hue = ({ vector: [, a, b] }: Colour): number => Math.atan2(b, a);
  const swatches = slate.toSorted((p, q) => hue(p) - hue(q)).map((colour) => swatch(colour, coloured));
  return [title, '', ...swatches, '', `closest pair: ${closestPair(slate).toFixed(3)} apart`];
}
