export const UNREACHABLE = 'The server cannot be reached. Check that it is running, then try again.';

/** A refusal by the server, with its reason as the message. */
export class Refusal extends Error {
  readonly needsKey: boolean;

  constructor(status: number, body: string) {
    super(detailOf(body) ?? `The server answered with status ${status}, and gave no reason.`);
    this.needsKey = status === 401 || status === 403;
  }
}

/** A proxy on the way may answer in HTML. */
function detailOf(body: string): string | undefined {
  try {
    return JSON.parse(body).detail;
  } catch {
    return undefined;
  }
}
