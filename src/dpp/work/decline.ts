/** Why a strategy, or a step that it needs, does not serve a problem. It is returned, never thrown. */
export interface Decline {
  /** A sentence for the user. */
  reason: string;
  /** The work would exceed the request's limit. */
  tooExpensive?: true;
  /** Only so many items can be drawn besides the included ones, by any strategy. */
  rank?: number;
}

export function isDecline(value: object): value is Decline {
  return (value as Partial<Decline>).reason !== undefined;
}

export function rankDecline(rank: number): Decline {
  return { reason: `The kernel has room for only ${rank} more items.`, rank };
}
