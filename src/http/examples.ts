// What Swagger UI fills in. Each works as it stands, once the upload example has been sent.

const FRUIT = [
  { id: 'lemon', vector: [0.1, 0.9, 0.3], metadata: { family: 'citrus' } },
  { id: 'lime', vector: [0.1, 1, 0.2], metadata: { family: 'citrus' } },
  { id: 'orange', vector: [0.6, 0.5, 0.5], metadata: { family: 'citrus' } },
  { id: 'cherry', vector: [0.8, 0.3, 0.1], metadata: { family: 'stone' } },
  { id: 'peach', vector: [0.8, 0.2, 0.5], metadata: { family: 'stone' } },
  { id: 'melon', vector: [0.7, 0.1, 1], metadata: { family: 'gourd' } },
];

export const PARAMETER_EXAMPLES: Record<string, unknown> = {
  name: 'example-fruit',
  dataset: 'example-fruit',
  id: 'lemon',
  k: 3,
  wait: true,
};

export const UPLOAD_EXAMPLES = {
  fruit: { summary: 'Six fruits by sweetness, acidity and size', value: FRUIT },
};

export const SAMPLE_EXAMPLES = {
  inline: {
    summary: 'Inline items, with nothing registered',
    value: { k: 3, items: FRUIT.map(({ id, vector }) => ({ id, vector })) },
  },
  registered: {
    summary: 'Two slates from the example dataset',
    value: { dataset: 'example-fruit', k: 3, count: 2, seed: 1, withMetadata: true },
  },
};

export const BATCH_EXAMPLES = {
  two: { summary: 'Two requests', value: { requests: [2, 3].map((k) => ({ dataset: 'example-fruit', k, seed: 1 })) } },
};

export const EVALUATE_EXAMPLES = {
  two: {
    summary: 'Two slates',
    value: {
      dataset: 'example-fruit',
      k: 2,
      slates: [
        ['lemon', 'lime'],
        ['lemon', 'melon'],
      ],
    },
  },
};
