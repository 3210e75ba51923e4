import type { Command } from 'commander';
import { z } from 'zod';
import type { Dataset, KernelChange, UploadQuery } from '../../client/index.js';
import { uploadQuery } from '../../http/schemas/upload.js';
import { DEFAULT_LIMITS } from '../../limits.js';
import { kernelFields } from '../../request/schemas/kernel.js';
import { ProgressBar } from '../terminal/progress-bar.js';
import { datasetTable } from '../terminal/views.js';
import { openInput } from './input.js';
import { addQueryFlags } from './query-flags.js';
import { connect, print, type RemoteFlags, remoteCommand } from './remote.js';

export function addUpload(program: Command): void {
  const command = remoteCommand(program, 'upload', 'Register a file as a dataset, or replace one.')
    .argument('<file>', 'The items, in any format that the server reads. "-" is standard input.')
    .requiredOption('-n, --name <name>', "The dataset's name.")
    .option('--no-wait', 'Return once the upload is durable, while its preparation goes on.')
    .action(upload);
  addQueryFlags(command, uploadQuery(DEFAULT_LIMITS), ['wait']);
}

export function addConfigure(program: Command): void {
  const command = remoteCommand(program, 'configure', 'Prepare a dataset again under other kernel options.')
    .argument('<name>', 'The dataset.')
    .option('--no-wait', 'Return once the change is durable, while its preparation goes on.')
    .action(async (name: string, { url, json, ...change }: RemoteFlags & KernelChange) => {
      const bar = new ProgressBar(process.stderr);
      const dataset = await connect(url)
        .configure(name, change, { onProgress: ({ phase, progress }) => bar.show(`preparing: ${phase}`, progress) })
        .finally(() => bar.clear());
      print(dataset, json, () => datasetTable([dataset]));
    });
  addQueryFlags(command, z.object(kernelFields(DEFAULT_LIMITS)), []);
}

async function upload(file: string, flags: RemoteFlags & UploadQuery & { name: string }): Promise<void> {
  const { url, json, name, ...query } = flags;
  const client = connect(url);
  const { stream, bytes } = await openInput(file);
  const bar = new ProgressBar(process.stderr);

  let sent = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller): void {
      sent += chunk.length;
      bar.show('uploading', bytes && sent / bytes, `${(sent / 1e6).toFixed(1)} MB`);
      controller.enqueue(chunk);
    },
    flush: () => bar.show('checking the file'),
  });
  const dataset: Dataset = await client
    .upload(name, ReadableStream.from(stream).pipeThrough(counter), query, {
      bytes,
      onProgress: ({ phase, progress }) => bar.show(`preparing: ${phase}`, progress),
    })
    .finally(() => bar.clear());
  print(dataset, json, () => datasetTable([dataset]));
}
