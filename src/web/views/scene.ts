import type { Catalogue, Entry } from '../data/catalogue.js';
import type { Edits } from '../data/edits.js';
import type { Act, Picks } from '../data/picks.js';
import type { Pool } from '../data/pool.js';
import type { Slate } from '../data/slates.js';

/** What one panel shows. After a failure it has no pool and no slate. */
export interface Scene {
  catalogue: Catalogue;
  picks: Picks;
  edits: Edits;
  act: Act;
  pool?: Pool;
  slate?: Slate;
  /** The items of every slate, which must fit so that the maps share one scale. */
  framed: Entry[];
}
