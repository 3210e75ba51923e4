import { buildApp } from 'fauxqs';

const BUCKET = 'blobs';

// A store that runs in the test's own process reads this, and not the settings below.
process.env.AWS_EC2_METADATA_DISABLED = 'true';

/** An S3 server on loopback with one bucket, which can be cut off, or made to keep requests waiting. */
export async function startS3() {
  const app = buildApp({ logger: false });
  let interceptor: ((request, reply) => unknown) | undefined;
  app.addHook('preHandler', (request, reply, proceed) => {
    // Only a signed request is a replica's.
    if (!request.headers.authorization || !interceptor?.(request, reply)) proceed();
  });
  const requests: string[] = [];
  let down = false;
  let trap: { pattern: RegExp; spring(release: () => void, keyId?: string): void } | undefined;
  app.addHook('onRequest', (request, _reply, proceed) => {
    const line = `${request.method} ${request.url}`;
    requests.push(line);
    if (down) request.socket.destroy();
    else if (trap?.pattern.test(line))
      trap.spring(proceed, request.headers.authorization?.match(/Credential=(\w+)/)?.[1]);
    else proceed();
  });
  const endpoint = await app.listen({ host: '127.0.0.1', port: 0 });
  const send = (method, path, payload?) =>
    app.inject({ method, url: `/${BUCKET}${path}`, payload, headers: payload ? { 'content-type': 'a/b' } : {} });
  await send('PUT', '');

  return {
    /** With an endpoint, a region and keys, the SDK looks nowhere else. */
    env: {
      DPP_S3_ENDPOINT: endpoint,
      DPP_S3_BUCKET: BUCKET,
      DPP_S3_REGION: 'us-east-1',
      DPP_S3_ACCESS_KEY_ID: 'dummy',
      DPP_S3_SECRET_ACCESS_KEY: 'dummy',
      AWS_EC2_METADATA_DISABLED: 'true',
    },
    /** Each as its method and URL. */
    requests,
    server: app.server,
    /** `answer` sees each request first, and returns the reply if it has sent one. */
    intercept(answer) {
      interceptor = answer;
    },
    setDown(value: boolean) {
      down = value;
    },
    /** Keeps matching requests waiting until `open` is called. `caught` resolves at the first, with its key id. */
    hold(pattern: RegExp) {
      const held: (() => void)[] = [];
      const caught = new Promise<string | undefined>((resolve) => {
        trap = { pattern, spring: (release, keyId) => held.push(release) && resolve(keyId) };
      });
      const open = () => {
        trap = undefined;
        for (const release of held.splice(0)) release();
      };
      return { caught, open };
    },
    async keys() {
      const { body } = await send('GET', '?list-type=2&max-keys=100000');
      return [...body.matchAll(/<Key>(.*?)<\/Key>/g)].map((match) => match[1]);
    },
    read: async (key) => (await send('GET', `/${key}`)).rawPayload,
    write: (key, bytes) => send('PUT', `/${key}`, bytes),
    close() {
      app.server.closeAllConnections();
      return app.close();
    },
  };
}
