export const UNREACHABLE = 'The server cannot be reached. Check that it is running, then try again.';

/** A refusal by the server, with its reason as the message. */
export class Refusal extends Error {
  readonly status: number;
  readonly code?: string;

  constructor(status: number, body: string) {
    const { detail, code } = problemOf(body);
    super(detail ?? `The server answered with status ${status}, and gave no reason.`);
    this.status = status;
    this.code = code;
  }

  get needsKey(): boolean {
    return this.status === 401 || this.status === 403;
  }
}

/** A proxy on the way may answer in HTML. */
function problemOf(body: string): { detail?: string; code?: string } {
  try {
    return JSON.parse(body) ?? {};
  } catch {
    return {};
  }
}
