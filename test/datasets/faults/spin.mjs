// A task that never looks at its stop flag.
export default () => {
  for (;;);
};
