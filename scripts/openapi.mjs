// Writes the OpenAPI document of the built app, with default limits, to openapi/openapi.json.
import { writeFileSync } from 'node:fs';
import { buildApp } from '../dist/http/app.js';
import { DEFAULT_LIMITS } from '../dist/limits.js';

// No route is called, so no datasets are needed.
const app = await buildApp({ limits: DEFAULT_LIMITS });
await app.ready();
writeFileSync(new URL('../openapi/openapi.json', import.meta.url), `${JSON.stringify(app.swagger(), null, 2)}\n`);
await app.close();
