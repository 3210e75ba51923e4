import type { Command } from 'commander';

export function addCopy(program: Command): void {
  program
    .command('copy-to-cluster')
    .description("Copy the datasets of a single server's data folder into a cluster.")
    .argument('<folder>', 'The data folder. Stop its server first.')
    .addHelpText('after', "\nThe cluster is named by the replicas' settings: DPP_DATABASE_URL and DPP_S3_*.")
    .action(async (folder: string) => (await import('../copy-to-cluster.js')).copyToCluster(folder, process.env));
}
