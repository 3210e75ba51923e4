import { overloaded } from './problems.js';
import { StoredDatasets } from './stored-datasets.js';

function refuse(): never {
  throw overloaded('This replica only prepares datasets, so take it out of the load balancer.');
}

/** A replica whose role is to prepare. It refuses whatever would load a dataset to serve it. */
export class PreparingOnly extends StoredDatasets {
  override answer = refuse;
  override batch = refuse;
  override items = async (): Promise<never> => refuse();
  override item = this.items;
  override upsertItems = this.items;
  override changeItems = this.items;
  override exportItems = this.items;
}
