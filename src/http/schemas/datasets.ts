import { z } from 'zod';
import { strict } from '../../request/schemas/strict.js';

const NAME_RULE = '1 to 128 ASCII letters, digits, dots, dashes and underscores, starting with a letter or digit';

export const datasetPath = z.object({
  name: z
    .string()
    .regex(/^[A-Za-z0-9][\w.-]{0,127}$/, NAME_RULE)
    .describe(`The dataset's name: ${NAME_RULE}.`),
});

export const itemPath = datasetPath.extend({ id: z.string().describe("The item's id, percent-encoded.") });

const MAX_PAGE = 1000;

export const pageQuery = strict({
  offset: z.int().min(0).default(0).describe('How many items to skip.'),
  limit: z.int().min(0).max(MAX_PAGE).default(100).describe('How many items to return.'),
});
