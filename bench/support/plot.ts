import { writeFileSync } from 'node:fs';
import { parse, View } from 'vega';
import { compile, type TopLevelSpec } from 'vega-lite';

/** Draws a Vega-Lite chart into docs/. */
export async function savePlot(name: string, spec: TopLevelSpec): Promise<void> {
  const config = { font: 'sans-serif', legend: { title: null, labelLimit: 300 }, axis: { gridColor: '#eee' } };
  const view = new View(parse(compile({ ...spec, config }).spec), { renderer: 'none' });
  writeFileSync(new URL(`../../docs/${name}.svg`, import.meta.url), `${await view.toSVG()}\n`);
}
