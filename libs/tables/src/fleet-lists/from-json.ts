import { InvalidInput } from '@cw/core/invalid-input';
import { readText, type TextOptions } from '../sheets/text';
import { type FleetList, requireFleetSize } from './list';

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** A fleet from parsed JSON: an array, or `{items}`, of configurations that each have an `id`. */
export function fleetFromJson(json: unknown): FleetList {
  const items = isObject(json) ? json.items : json;
  if (!Array.isArray(items)) {
    throw new InvalidInput('items', 'A fleet in JSON is an array of couplings, or an object with that array as items.');
  }
  requireFleetSize(items.length);
  const list: FleetList = { entries: [], errors: [], ignoredColumns: [], columns: [], notes: [] };
  items.forEach((item: unknown, index) => {
    const row = index + 1;
    if (!isObject(item)) {
      list.errors.push({ row, column: '', message: 'The item must be an object with id, site and type.' });
      return;
    }
    const { id, ...body } = item;
    list.entries.push({
      row,
      id: typeof id === 'string' || typeof id === 'number' ? String(id) : '',
      body,
      columnOf: {},
    });
  });
  return list;
}

/** The JSON that a text file holds, or undefined if it is a table. */
export async function readJson(path: string, options: TextOptions): Promise<unknown> {
  let text = '';
  for await (const piece of readText(path, options)) {
    text = text ? text + piece.text : piece.text.trimStart();
    if (text && !'[{/`'.includes(text[0])) return undefined;
  }
  try {
    return JSON.parse(text);
  } catch (error) {
    // A table may begin with a title in brackets, and JSON is sometimes pasted under a comment.
    if (!/^(\[\s*[{[]|\{\s*["'])/m.test(text.slice(0, 1000))) return undefined;
    const cause = (error as Error).message.slice(0, 200).replace(/\s+/g, ' ');
    throw new InvalidInput('file', `The file is not valid JSON: ${cause}.`);
  }
}
