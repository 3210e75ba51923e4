import type { Command } from 'commander';
import { datasetTable } from '../terminal/views.js';
import { connect, print, type RemoteFlags, remoteCommand } from './remote.js';

const NONE = 'There are no datasets. Register one with "dpp-server upload FILE --name NAME".';

export function addList(program: Command): void {
  remoteCommand(program, 'list', 'List the datasets.').action(async ({ url, json }: RemoteFlags) => {
    const datasets = await connect(url).list();
    print({ datasets }, json, () => (datasets.length > 0 ? datasetTable(datasets) : NONE));
  });
}
