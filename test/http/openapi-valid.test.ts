import { readFileSync } from 'node:fs';
import { Validator } from '@seriousme/openapi-schema-validator';
import { expect, test } from 'vitest';

test('the committed document passes the schema of OpenAPI 3.1', async () => {
  const validator = new Validator();
  expect(await validator.validate(JSON.parse(readFileSync('openapi/openapi.json', 'utf8')))).toEqual({ valid: true });
  expect(validator.version).toBe('3.1');
});
