import type { JsonCursor, Mark } from './cursor.js';

/** An object with more members than this maps ids to items. */
const MOST_MEMBERS = 256;

export type Shape = 'records' | 'vectors' | 'list' | 'object' | 'scalar';

export interface Member {
  name: string;
  shape: Shape;
  mark: Mark;
  /** The first characters of its value, without white space. */
  head: string;
  /** How many elements or members its value has. */
  length: number;
}

export interface Outline {
  members: Member[];
  /** Where the object ends, if it was read that far. */
  end?: Mark;
}

/** Lists the members of the object at the cursor without keeping their values. It stops early where `enough` says. */
export function outline(cursor: JsonCursor, enough: (member: Member) => boolean): Outline {
  const members: Member[] = [];
  for (const name of cursor.keys()) {
    const head = cursor.head().replace(/\s+/g, '');
    const member = { name, shape: shapeOf(head), mark: cursor.mark(), head, length: 0 };
    if (members.push(member) > MOST_MEMBERS || enough(member)) return { members };
    member.length = cursor.skip();
  }
  return { members, end: cursor.mark() };
}

function shapeOf(head: string): Shape {
  if (head.startsWith('[{')) return 'records';
  if (/^\[\[([-\dnNI]|"-?\d*\.\d+(e-?\d+)?")/.test(head)) return 'vectors';
  if (head.startsWith('[')) return 'list';
  return head.startsWith('{') ? 'object' : 'scalar';
}
