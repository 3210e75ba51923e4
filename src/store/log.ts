type Write = (fields: object, message: string) => void;

/** The part of pino's interface that storage and datasets use. */
export interface Log {
  info: Write;
  warn: Write;
  error: Write;
}

export const SILENT: Log = { info() {}, warn() {}, error() {} };
