// In a worker, this ends the thread and not the process.
export default () => process.exit(1);
