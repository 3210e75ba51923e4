import { type Command, InvalidArgumentError, Option } from 'commander';
import { z } from 'zod';

/**
 * Gives a command one flag for each parameter of a route's query, so that the two cannot drift apart: `maxK` becomes
 * `--max-k`, and arrives under its own name. Ranges are left to the server, whose limits are its own settings.
 */
export function addQueryFlags(command: Command, query: z.ZodObject, except: string[]): void {
  const { properties = {} } = z.toJSONSchema(query, { io: 'input' });
  for (const [name, schema] of Object.entries(properties)) {
    if (except.includes(name) || typeof schema === 'boolean') continue;
    const long = name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
    const flag = name.length === 1 ? `-${name}` : `--${long}`;
    const { type, description, enum: choices } = schema;
    if (type === 'boolean') {
      command.option(flag, description).addOption(new Option(`--no-${long}`).hideHelp());
    } else if (type === 'number' || type === 'integer') {
      command.option(`${flag} <${type}>`, description ?? '', toNumber);
    } else {
      const option = new Option(`${flag} <text>`, description);
      command.addOption(choices ? option.choices(choices as string[]) : option);
    }
  }
}

function toNumber(text: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text))) throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}
