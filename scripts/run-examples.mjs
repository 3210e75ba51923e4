/**
 * Sends the request examples of an OpenAPI document to an app, in the order of `operationIds`.
 * Returns each answer's status and body, and the statuses that its operation documents.
 */
export async function runExamples(app, { paths }, operationIds) {
  const operations = Object.entries(paths)
    .flatMap(([path, methods]) => Object.entries(methods).map(([method, rest]) => ({ path, method, ...rest })))
    .sort((a, b) => operationIds.indexOf(a.operationId) - operationIds.indexOf(b.operationId));
  const answers = [];
  for (const { operationId, path, method, parameters = [], requestBody, responses } of operations) {
    const given = parameters.filter(({ example }) => example !== undefined);
    const query = new URLSearchParams(given.filter((p) => p.in === 'query').map((p) => [p.name, p.example]));
    const url = `${path.replace(/{(\w+)}/g, (_, name) => given.find((p) => p.name === name).example)}?${query}`;
    for (const { value } of Object.values(requestBody?.content['application/json'].examples ?? { none: {} })) {
      const response = await app.inject({ method, url, payload: JSON.stringify(value) });
      const body = /[/+]json/.test(response.headers['content-type']) ? response.json() : response.body;
      answers.push({ operationId, status: response.statusCode, body, responses });
    }
  }
  return answers;
}
