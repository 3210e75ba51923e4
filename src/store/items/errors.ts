/** A stored file is cut off, altered or not what its name says. */
export class DamagedFileError extends Error {
  override readonly name = 'DamagedFileError';

  constructor(
    readonly path: string,
    readonly reason: string,
  ) {
    super(`${path} is damaged: ${reason}`);
  }
}

/** A stored file is sound, but a later release wrote it. */
export class NewerFormatError extends Error {
  override readonly name = 'NewerFormatError';

  constructor(
    readonly path: string,
    readonly version: number,
    readonly supported: number,
  ) {
    super(`${path} has format version ${version}, but this release reads up to ${supported}. Upgrade dpp-server.`);
  }
}
