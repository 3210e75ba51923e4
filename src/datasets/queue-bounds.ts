/** How much work may wait. Past any of these, a request gets 503 `overloaded`. */
export interface QueueBounds {
  /** Sampling requests off the event loop, whether they wait for a load, a memo or a thread. */
  requests: number;
  /** The memory that those requests hold. */
  requestBytes: number;
  /** The longest predicted wait for a quick draw. A costly one may wait as long as a request may work. */
  quickWaitSeconds: number;
  /** Uploads that are being received or read. */
  arrivingUploads: number;
  /** Uploads that are stored and not yet prepared. */
  pendingUploads: number;
}

export const DEFAULT_QUEUE_BOUNDS: QueueBounds = {
  requests: 1024,
  requestBytes: 256 * 2 ** 20,
  quickWaitSeconds: 2,
  arrivingUploads: 64,
  pendingUploads: 256,
};
