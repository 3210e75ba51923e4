import type { Command } from 'commander';
import { connect, print, type RemoteFlags, remoteCommand } from './remote.js';

export function addDelete(program: Command): void {
  remoteCommand(program, 'delete', 'Delete a dataset, and stop any work on it.')
    .argument('<name>', 'The dataset.')
    .action(async (name: string, { url, json }: RemoteFlags) => {
      await connect(url).delete(name);
      print({ deleted: name }, json, () => `Deleted ${name}.`);
    });
}
