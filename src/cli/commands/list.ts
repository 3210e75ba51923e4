import type { Command } from 'commander';
import { datasetDetails, datasetTable } from '../terminal/views.js';
import { connect, print, type RemoteFlags, remoteCommand } from './remote.js';

const NONE = 'There are no datasets. Register one with "dpp-server upload FILE --name NAME".';

export function addList(program: Command): void {
  remoteCommand(program, 'list', 'List the datasets.').action(async ({ url, json }: RemoteFlags) => {
    const datasets = await connect(url).list();
    print({ datasets }, json, () => (datasets.length > 0 ? datasetTable(datasets) : NONE));
  });
}

export function addDescribe(program: Command): void {
  remoteCommand(program, 'describe', 'Show a dataset: its kernel, how its file was read, and any warnings.')
    .argument('<name>', 'The dataset.')
    .action(async (name: string, { url, json }: RemoteFlags) =>
      print(await connect(url).describe(name), json, datasetDetails),
    );
}
