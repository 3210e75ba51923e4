// What the words after a code fence mean. docs/checks.md states the convention for writers.
const FENCED = /^( *)```(.*)\n([\s\S]*?)^\1```$/gm;
const SHELLS = ['sh', 'bash', 'shell'];
const MARKS = /^(no-run|file=[\w.-]+|fails=\S+)$/;
const RUNS = /(^|[|;&(]) *(\w+=\S* +)*(curl|(npx +)?dpp-server|npm +(start|run +demo)|node|python3)(?![\w-])/m;

export function blocksOf(markdown: string) {
  return [...markdown.matchAll(FENCED)].map(({ 1: indent, 2: info, 3: body, index }) => {
    const [language, ...marks] = info.trim().split(/ +/);
    const unknown = marks.find((mark) => !MARKS.test(mark));
    if (unknown) throw new Error(`"${unknown}" after a code fence means nothing. Use no-run, file= or fails=.`);
    const markValue = (name) => marks.find((mark) => mark.startsWith(`${name}=`))?.slice(name.length + 1);
    const text = body.replaceAll(new RegExp(`^${indent}`, 'gm'), '');
    const file = markValue('file');
    return {
      line: markdown.slice(0, index).split('\n').length,
      text,
      file,
      fails: markValue('fails'),
      runs: SHELLS.includes(language) && !file && !marks.includes('no-run') && RUNS.test(text),
    };
  });
}
